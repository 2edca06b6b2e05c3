namespace Actuator.Control.References;

/// <summary>No position at all: the feed-forward torque slews to a target.</summary>
public sealed class TorqueRamp : Reference
{
    /// <summary>In the format of <see cref="Reference.Feedforward"/>.</summary>
    public long Target;

    /// <summary>The most that the torque changes in a segment.</summary>
    public long Slew;

    [Stage("reference")]
    public override long Advance(ref long position, ref long rate, long measured, int nowUs)
    {
        long change = Target - Feedforward;
        long slew = Slew;
        Feedforward += change > slew ? slew : change < -slew ? -slew : change;
        position = measured;
        return rate = 0;
    }
}
