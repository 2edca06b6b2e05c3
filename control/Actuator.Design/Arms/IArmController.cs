namespace Actuator.Design.Arms;

/// <summary>
/// A control law for an <see cref="IEulerLagrangeSystem"/>. It applies its own limits: the simulator applies none.
/// </summary>
public interface IArmController
{
    /// <summary>
    /// How long each torque is held. Zero is continuous control, where the law must keep no state between calls.
    /// </summary>
    double SamplePeriodS { get; }

    void Torque(double timeS, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, Span<double> torque);

    /// <summary>The function that the law makes fall, or NaN if it has none.</summary>
    double Lyapunov(double timeS, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity);
}
