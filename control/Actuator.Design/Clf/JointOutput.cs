namespace Actuator.Design.Clf;

/// <summary>The joint angles themselves.</summary>
internal sealed class JointOutput(int joints) : IArmOutput
{
    public int Count => joints;

    public void Evaluate(
        ReadOnlySpan<double> position,
        ReadOnlySpan<double> velocity,
        Span<double> value,
        Span<double> jacobian,
        Span<double> drift)
    {
        position.CopyTo(value);
        drift.Clear();
        jacobian.Clear();
        for (int i = 0; i < joints; i++)
            jacobian[(i * joints) + i] = 1;
    }
}
