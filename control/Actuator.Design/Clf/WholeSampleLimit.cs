using Actuator.Design.Arms;
using Actuator.Design.Simulation;

namespace Actuator.Design.Clf;

/// <summary>
/// Keeps a sampled controller within its power limits for as long as each torque is held. It predicts the speeds through the
/// sample on the model, and scales the torque back until they pass. It allocates nothing after construction.
/// </summary>
internal sealed class WholeSampleLimit : IArmController
{
    private const double PieceS = 1e-3;

    // The margin covers the prediction's error. Each retry aims lower, and the last at zero torque, which always passes.
    private const double Margin = 2e-5, FirstAimMargin = 1e-4, AimGrowth = 3;

    private readonly IArmController _inner;
    private readonly JointDrive[] _drives;
    private readonly (int First, int End, double BudgetW)[] _groups;
    private readonly ArmDynamics _dynamics;
    private readonly RungeKutta _integrator;
    private readonly int _joints, _pieces;
    private readonly double[] _torque, _state, _rate, _driven, _coasting;

    /// <param name="inner">Its sample period must be positive.</param>
    /// <param name="system">The model to predict with.</param>
    /// <param name="drives">One for each joint.</param>
    /// <param name="sharedBudgetW">Bounds the total in place of the drives' own shares. Null is static allocation.</param>
    public WholeSampleLimit(IArmController inner, IEulerLagrangeSystem system, JointDrive[] drives, double? sharedBudgetW)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(inner.SamplePeriodS);
        (_inner, _drives, _dynamics, _joints) = (inner, drives, new ArmDynamics(system), system.Joints);
        _groups = sharedBudgetW is double total
            ? [(0, _joints, total)]
            : [.. drives.Select((drive, i) => (i, i + 1, drive.BudgetW))];
        _pieces = (int)Math.Ceiling(inner.SamplePeriodS / PieceS);
        (_torque, _state, _rate) = (new double[_joints], new double[2 * _joints], new double[2 * _joints]);
        (_driven, _coasting) = (new double[3 * (_pieces + 1) * _joints], new double[3 * (_pieces + 1) * _joints]);
        _integrator = new RungeKutta(_state.Length, Rate);
    }

    public double SamplePeriodS => _inner.SamplePeriodS;

    public double Lyapunov(double timeS, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity) =>
        _inner.Lyapunov(timeS, position, velocity);

    public void Torque(double timeS, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, Span<double> torque)
    {
        _inner.Torque(timeS, position, velocity, torque);
        for (double margin = FirstAimMargin; margin < 1; margin *= AimGrowth)
        {
            torque.CopyTo(_torque);
            Predict(position, velocity, _driven);
            if (Passes(torque))
                return;
            if (margin == FirstAimMargin)
            {
                Array.Clear(_torque);
                Predict(position, velocity, _coasting);
            }
            foreach ((int first, int end, double budgetW) in _groups)
                ScaleBack(torque[first..end], first, (1 - margin) * budgetW);
        }
        torque.Clear();
    }

    private bool Passes(ReadOnlySpan<double> torque)
    {
        foreach ((int first, int end, double budgetW) in _groups)
        {
            for (int point = _joints; point < _driven.Length - _joints; point += _joints)
            {
                if (!(PowerW(torque[first..end], first, point) <= (1 - Margin) * budgetW))
                    return false;
            }
        }
        return true;
    }

    // Scaled by s, the torque draws s·(its work at the coasting speeds) + s²·(the rest), which is psat's quadratic.
    private void ScaleBack(Span<double> torque, int first, double aimW)
    {
        double scale = 1;
        for (int point = _joints; point < _driven.Length - _joints; point += _joints)
        {
            double powerW = PowerW(torque, first, point);
            double squareW = Math.Max(0, powerW - ErrorDynamics.Row(_coasting.AsSpan(point + first), 0, torque));
            scale = Math.Min(scale, new JointDrive(aimW, squareW).Limit(1, powerW - squareW));
        }
        foreach (ref double one in torque)
            one *= scale;
    }

    private double PowerW(ReadOnlySpan<double> torque, int first, int point)
    {
        double powerW = 0;
        for (int i = 0; i < torque.Length; i++)
            powerW += _drives[first + i].PowerW(torque[i], _driven[point + first + i]);
        return powerW;
    }

    // Three Bézier control points of the speeds at each piece's edge, of which the very first and last lie outside the sample.
    // The speeds stay in the hull of the others, and power is affine in speed.
    private void Predict(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, double[] points)
    {
        double pieceS = SamplePeriodS / _pieces;
        position.CopyTo(_state);
        velocity.CopyTo(_state.AsSpan(_joints));
        for (int edge = 0, at = 0; edge <= _pieces; edge++)
        {
            if (edge > 0)
                _integrator.Advance(_state, 0, pieceS);
            Rate(0, _state, _rate);
            for (int side = -1; side <= 1; side++)
            {
                for (int i = _joints; i < _state.Length; i++)
                    points[at++] = _state[i] + (side * pieceS / 3 * _rate[i]);
            }
        }
    }

    private void Rate(double timeS, ReadOnlySpan<double> state, Span<double> rate)
    {
        state[_joints..].CopyTo(rate);
        _dynamics.MoveTo(state[.._joints], state[_joints..]);
        _dynamics.Acceleration(_torque, rate[_joints..]);
    }
}
