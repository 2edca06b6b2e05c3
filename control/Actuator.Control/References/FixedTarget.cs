namespace Actuator.Control.References;

/// <summary>A step, and the hold after it.</summary>
public sealed class FixedTarget : Reference
{
    public long Target;

    [Stage("reference")]
    public override long Advance(ref long position, ref long rate, long measured, int nowUs)
    {
        position = WithinReach(Target, measured);
        return rate = 0;
    }
}
