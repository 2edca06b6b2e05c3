namespace Actuator.Control.References;

/// <summary>Plans the reference a segment at a time, as a parabola that the loop follows with two additions a period.</summary>
public abstract class Reference
{
    /// <summary>The position in the segment's first period.</summary>
    public long Position;

    /// <summary>The change of position after the first period.</summary>
    public long Rate;

    /// <summary>The change of <see cref="Rate"/> in each period.</summary>
    public long Curve;

    /// <summary>The torque to feed forward, shifted left by <see cref="Scale.GainShift"/>.</summary>
    public long Feedforward;

    /// <summary>Plans the segment that starts in the next period.</summary>
    /// <returns>False when the reference has run out, and then <see cref="Position"/> is where it ended.</returns>
    /// <param name="measured">Where the shaft is.</param>
    /// <param name="startUs">When the segment starts.</param>
    public abstract bool Advance(long measured, int startUs);

    /// <summary>Accounts for periods that the loop missed.</summary>
    public virtual void Skip(int periods)
    {
    }
}
