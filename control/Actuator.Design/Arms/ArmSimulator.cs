using Actuator.Design.Simulation;

namespace Actuator.Design.Arms;

/// <summary>Integrates a mechanism under a continuous or a sampled controller.</summary>
public sealed class ArmSimulator
{
    private const double FinestRecordS = 2e-4;
    private const int MostRecords = 50_000;

    private readonly IArmController _controller;
    private readonly IReadOnlyList<JointDrive> _drives;
    private readonly ArmDynamics _dynamics;
    private readonly int _joints;
    private readonly double[] _torque, _power;

    /// <param name="system">The mechanism.</param>
    /// <param name="controller">The law, with its limits.</param>
    /// <param name="drives">One for each joint. Only their copper loss is used, to work out the power drawn.</param>
    public ArmSimulator(IEulerLagrangeSystem system, IArmController controller, IReadOnlyList<JointDrive> drives)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(drives.Count, system.Joints);
        (_controller, _drives, _dynamics, _joints) = (controller, drives, new ArmDynamics(system), system.Joints);
        (_torque, _power) = (new double[_joints], new double[_joints]);
    }

    private bool Holds => _controller.SamplePeriodS > 0;

    /// <summary>Runs from rest.</summary>
    public Motion Run(IReadOnlyList<double> startRad, double seconds, CancellationToken cancel = default)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(startRad.Count, _joints);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(seconds);
        double recordS = Math.Max(FinestRecordS, seconds / MostRecords);
        int recordsPerPeriod = Holds ? (int)Math.Ceiling((_controller.SamplePeriodS / recordS) - 1e-9) : 1;
        double stepS = Holds ? _controller.SamplePeriodS / recordsPerPeriod : recordS;

        double[] state = [.. startRad, .. new double[_joints]];
        var motion = new Motion(_joints, _joints);
        var integrator = new RungeKutta(state.Length, Rate);
        for (int step = 0; !motion.Diverged; step++)
        {
            cancel.ThrowIfCancellationRequested();
            double timeS = step * stepS;
            if (Holds && step > 0)
                Record(motion, timeS, state, held: true);
            if (step % recordsPerPeriod == 0)
            {
                _controller.Torque(timeS, state.AsSpan(0, _joints), state.AsSpan(_joints), _torque);
                Record(motion, timeS, state, held: false);
            }
            if (timeS >= seconds - (stepS * 1e-6))
                break;
            integrator.Advance(state, timeS, stepS);
            motion.Diverged = !Motion.IsBounded(state);
        }
        return motion;
    }

    private void Rate(double timeS, ReadOnlySpan<double> state, Span<double> rate)
    {
        ReadOnlySpan<double> position = state[.._joints], velocity = state[_joints..];
        if (!Holds)
            _controller.Torque(timeS, position, velocity, _torque);
        velocity.CopyTo(rate);
        _dynamics.MoveTo(position, velocity);
        _dynamics.Acceleration(_torque, rate[_joints..]);
    }

    private void Record(Motion motion, double timeS, ReadOnlySpan<double> state, bool held)
    {
        for (int i = 0; i < _joints; i++)
            _power[i] = _drives[i].PowerW(_torque[i], state[_joints + i]);
        motion.Add(timeS, state, _torque, _power, _controller.Lyapunov(timeS, state[.._joints], state[_joints..]), held);
    }
}
