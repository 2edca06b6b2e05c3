using Actuator.Design.Arms;

namespace Actuator.Design.Clf;

/// <summary>Cancels the dynamics, then clips each joint to its torque limit and its fixed share of the supply.</summary>
internal sealed class FeedbackLinearization(TrackingTask task, JointDrive[] drives, double samplePeriodS) : IArmController
{
    private readonly TrackingError _error = new(task);

    public double SamplePeriodS => samplePeriodS;

    public void Torque(double timeS, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, Span<double> torque)
    {
        _error.MoveTo(timeS, position, velocity);
        _error.LinearizingTorque(velocity, torque);
        for (int i = 0; i < drives.Length; i++)
            torque[i] = drives[i].Limit(torque[i], velocity[i]);
    }

    public double Lyapunov(double timeS, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity) =>
        _error.Lyapunov(timeS, position, velocity);
}
