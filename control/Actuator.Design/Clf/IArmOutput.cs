namespace Actuator.Design.Clf;

/// <summary>The quantities y(q) that a controller steers.</summary>
internal interface IArmOutput
{
    int Count { get; }

    /// <summary>
    /// Overwrites y, J = ∂y/∂q row by row, and the drift J̇ q̇, so that ÿ = J q̈ + drift. It must not allocate.
    /// </summary>
    void Evaluate(
        ReadOnlySpan<double> position,
        ReadOnlySpan<double> velocity,
        Span<double> value,
        Span<double> jacobian,
        Span<double> drift);
}

internal static class ArmOutputs
{
    public static double[] At(this IArmOutput output, ReadOnlySpan<double> position)
    {
        double[] value = new double[output.Count];
        output.Evaluate(
            position, new double[position.Length], value, new double[output.Count * position.Length], new double[output.Count]);
        return value;
    }
}
