namespace Actuator.Design.Identification;

/// <summary>A value, and the half-width of an interval that holds the truth about 95 times in 100.</summary>
internal readonly record struct Estimate(double Value, double Uncertainty)
{
    public double RelativeUncertainty => Uncertainty / Math.Abs(Value);

    public bool Admits(double value) => Math.Abs(value - Value) <= Uncertainty;

    /// <summary>Adds an independent source of error.</summary>
    public Estimate Widen(double uncertainty) => this with { Uncertainty = double.Hypot(Uncertainty, uncertainty) };
}
