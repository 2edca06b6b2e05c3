namespace Actuator.Control.References;

/// <summary>A step, and the hold after it.</summary>
public sealed class FixedTarget : Reference
{
    public long Target;

    public override bool Advance(long measured, int startUs)
    {
        Position = Target;
        return true;
    }
}
