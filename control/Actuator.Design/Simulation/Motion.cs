namespace Actuator.Design.Simulation;

/// <summary>A simulated run. Traces are indexed by joint or actuator, then by sample.</summary>
public sealed class Motion
{
    private const double SettlingBand = 0.05;

    private readonly List<double> _time = [], _totalPower = [], _lyapunov = [];
    private readonly List<double>[] _position, _velocity, _torque, _power;

    internal Motion(int joints, int actuators)
    {
        static List<double>[] Traces(int count) => [.. Enumerable.Range(0, count).Select(_ => new List<double>())];
        (_position, _velocity, _torque, _power) = (Traces(joints), Traces(joints), Traces(actuators), Traces(actuators));
    }

    /// <summary>Where a held torque changes, the time appears twice: with the old torque, then with the new.</summary>
    public IReadOnlyList<double> TimeS => _time;

    public IReadOnlyList<IReadOnlyList<double>> PositionRad => _position;

    public IReadOnlyList<IReadOnlyList<double>> VelocityRadS => _velocity;

    public IReadOnlyList<IReadOnlyList<double>> TorqueNm => _torque;

    /// <summary>Drawn from the supply, with copper loss.</summary>
    public IReadOnlyList<IReadOnlyList<double>> PowerW => _power;

    public IReadOnlyList<double> TotalPowerW => _totalPower;

    /// <summary>The controller's Lyapunov function, or NaN if it has none.</summary>
    public IReadOnlyList<double> Lyapunov => _lyapunov;

    /// <summary>The run was cut short because its state grew without bound.</summary>
    public bool Diverged { get; internal set; }

    public double PeakPowerW => _totalPower.Max();

    /// <summary>The peak at the instants when the controller ran, which misses what a held torque draws later.</summary>
    public double PeakSampledPowerW { get; private set; } = double.NegativeInfinity;

    /// <summary>The largest rise from one sample to the next; not positive if the function falls throughout.</summary>
    public double LargestLyapunovRise =>
        _lyapunov.Zip(_lyapunov.Skip(1), (before, after) => after - before).DefaultIfEmpty().Max();

    /// <summary>
    /// Each joint's last entry into 5% of its move, or null if it ends outside. A joint that starts on its target takes the
    /// band of the largest move.
    /// </summary>
    public double?[] SettlingS(IReadOnlyList<double> targetRad)
    {
        double[] moves = [.. _position.Select((trace, joint) => Math.Abs(trace[0] - targetRad[joint]))];
        return [.. moves.Select(
            (move, joint) => LastEntryS(joint, targetRad[joint], SettlingBand * (move > 0 ? move : moves.Max())))];
    }

    internal static bool IsBounded(double[] state) => Array.TrueForAll(state, value => Math.Abs(value) < 1e12);

    /// <summary>Adds a sample. The state starts with the positions and then the velocities.</summary>
    internal void Add(
        double timeS,
        ReadOnlySpan<double> state,
        ReadOnlySpan<double> torque,
        ReadOnlySpan<double> power,
        double lyapunov,
        bool held)
    {
        double total = 0;
        for (int joint = 0; joint < _position.Length; joint++)
        {
            _position[joint].Add(state[joint]);
            _velocity[joint].Add(state[_position.Length + joint]);
        }
        for (int actuator = 0; actuator < _torque.Length; actuator++)
        {
            _torque[actuator].Add(torque[actuator]);
            _power[actuator].Add(power[actuator]);
            total += power[actuator];
        }
        _time.Add(timeS);
        _totalPower.Add(total);
        _lyapunov.Add(lyapunov);
        if (!held)
            PeakSampledPowerW = Math.Max(PeakSampledPowerW, total);
    }

    private double? LastEntryS(int joint, double target, double band)
    {
        List<double> trace = _position[joint];
        int outside = trace.FindLastIndex(position => Math.Abs(position - target) > band);
        if (Diverged || outside == trace.Count - 1)
            return null;
        if (outside < 0)
            return 0;
        double edge = target + Math.CopySign(band, trace[outside] - target);
        return double.Lerp(_time[outside], _time[outside + 1], (edge - trace[outside]) / (trace[outside + 1] - trace[outside]));
    }
}
