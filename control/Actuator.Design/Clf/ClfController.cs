using Actuator.Design.Arms;

namespace Actuator.Design.Clf;

/// <summary>The torque u₀ that the CLF-QP departs from as little as it can.</summary>
internal enum ClfBaseline
{
    Zero,
    Gravity,
    FeedbackLinearization,
}

/// <summary>The paper's relaxed CLF-QP (section 4.2). It allocates nothing after construction.</summary>
internal sealed class ClfController(
    TrackingTask task, ClfProgram program, ClfBaseline baseline, double samplePeriodS) : IArmController
{
    private readonly TrackingError _error = new(task);
    private readonly double[] _slope = new double[task.System.Joints], _baseline = new double[task.System.Joints];

    public double SamplePeriodS => samplePeriodS;

    public void Torque(double timeS, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, Span<double> torque)
    {
        _error.MoveTo(timeS, position, velocity);
        if (baseline == ClfBaseline.Gravity)
            task.System.GravityTorque(position, _baseline);
        else if (baseline == ClfBaseline.FeedbackLinearization)
            _error.LinearizingTorque(velocity, _baseline);
        double offset = _error.LyapunovCondition(_slope);
        program.Solve(_baseline, _slope, offset, velocity, torque);
    }

    public double Lyapunov(double timeS, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity) =>
        _error.Lyapunov(timeS, position, velocity);
}
