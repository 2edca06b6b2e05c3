namespace Actuator.Design.Arms;

/// <summary>
/// A fully actuated mechanism, M(q) q̈ + C(q, q̇) q̇ + D q̇ + G(q) = u, in SI units. Each method overwrites the whole of its
/// last argument, and should not allocate: controllers call them every period.
/// </summary>
public interface IEulerLagrangeSystem
{
    int Joints { get; }

    /// <summary>M(q), symmetric and positive definite, row by row.</summary>
    void MassMatrix(ReadOnlySpan<double> position, Span<double> mass);

    /// <summary>The vector C(q, q̇) q̇.</summary>
    void CoriolisTorque(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, Span<double> torque);

    /// <summary>G(q), the torque that holds the mechanism still.</summary>
    void GravityTorque(ReadOnlySpan<double> position, Span<double> torque);

    /// <summary>The vector D q̇.</summary>
    void DampingTorque(ReadOnlySpan<double> velocity, Span<double> torque);
}
