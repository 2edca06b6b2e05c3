namespace Actuator.Design.Linear;

/// <summary>The loop's true, nonlinear rate of change, with psat and anti-windup.</summary>
internal sealed class LoopDynamics
{
    private const int MostLoopPasses = 500;

    private readonly LinearLoop _loop;
    private readonly double[][] _plant, _input, _gain, _speeds, _tracking;
    private readonly double[][]? _feedthrough;
    private readonly Dictionary<ulong, double[][]> _controllerByPattern = [];
    private readonly double[] _torque, _shortfall, _speed;

    public LoopDynamics(LinearLoop loop)
    {
        _loop = loop;
        var (a, b) = loop.Plant.StateSpace();
        (_plant, _input, _gain, _speeds) =
            (a.ToRowArrays(), b.ToRowArrays(), loop.Controller.Gain.ToRowArrays(), loop.Speeds.ToRowArrays());
        _tracking = loop.Controller.Ec.ToRowArrays();
        _feedthrough = Tracks ? loop.Controller.E?.ToRowArrays() : null;
        _controllerByPattern[0] = loop.Controller.Dynamics.ToRowArrays();
        (_torque, _shortfall, _speed) = (new double[_gain.Length], new double[_gain.Length], new double[_gain.Length]);
    }

    /// <summary>What each actuator delivers at the state last given to <see cref="Rate"/>.</summary>
    public ReadOnlySpan<double> TorqueNm => _torque;

    public ReadOnlySpan<double> SpeedRadS => _speed;

    /// <summary>The actuators that were limited there, a bit each.</summary>
    public ulong Limited { get; private set; }

    private bool Tracks => _loop.Controller.AntiWindup == AntiWindup.Maw;

    public void Rate(ReadOnlySpan<double> state, Span<double> rate)
    {
        Actuate(state);
        for (int i = 0; i < _plant.Length; i++)
            rate[i] = Dot(_plant[i], state) + Dot(_input[i], _torque);
        if (_tracking.Length == 0)
            return;

        ulong frozen = Tracks ? 0 : Limited;
        if (!_controllerByPattern.TryGetValue(frozen, out double[][]? controller))
        {
            controller = (_loop.Controller.Projector(frozen) * _loop.Controller.Dynamics).ToRowArrays();
            _controllerByPattern[frozen] = controller;
        }
        for (int k = 0; k < controller.Length; k++)
            rate[_plant.Length + k] = Dot(controller[k], state) + (Tracks ? Dot(_tracking[k], _shortfall) : 0);
    }

    // With E the demand depends on its own shortfall. That map contracts, so repeating it solves the loop.
    private void Actuate(ReadOnlySpan<double> state)
    {
        Array.Clear(_shortfall);
        bool settled = false;
        for (int pass = 0; pass < MostLoopPasses && !settled; pass++)
        {
            (settled, Limited) = (true, 0);
            for (int i = 0; i < _gain.Length; i++)
            {
                double demand = Dot(_gain[i], state) + (_feedthrough is null ? 0 : Dot(_feedthrough[i], _shortfall));
                _speed[i] = Dot(_speeds[i], state);
                _torque[i] = _loop.Drives[i].Limit(demand, _speed[i]);
                settled &= _feedthrough is null || Math.Abs(_torque[i] - demand - _shortfall[i]) <= 1e-12 * Math.Abs(demand);
                _shortfall[i] = _torque[i] - demand;
                Limited |= _shortfall[i] == 0 ? 0 : 1UL << i;
            }
        }
    }

    public static double Dot(double[] row, ReadOnlySpan<double> vector)
    {
        double sum = 0;
        for (int j = 0; j < row.Length; j++)
            sum += row[j] * vector[j];
        return sum;
    }
}
