namespace Actuator.Control.References;

/// <summary>Plans the reference a segment at a time, as a parabola that the loop follows with two additions a period.</summary>
public abstract class Reference
{
    /// <summary>The torque to feed forward, shifted left by <see cref="Scale.GainShift"/>.</summary>
    public long Feedforward;

    /// <summary>It has nothing more to do, and is waiting at <see cref="End"/>.</summary>
    public bool Spent;
    public long End;

    /// <summary>The most that it leads or trails the shaft. At that distance it waits.</summary>
    public long MaxSlip = long.MaxValue;

    /// <summary>
    /// Plans the segment that starts in the next period, and returns the change of the rate in each of its periods.
    /// </summary>
    /// <param name="position">The reference in the segment's first period.</param>
    /// <param name="rate">Its change after that period.</param>
    /// <param name="measured">Where the shaft is.</param>
    /// <param name="nowUs">The start of this period.</param>
    public abstract long Advance(ref long position, ref long rate, long measured, int nowUs);

    /// <summary>Plans the first segment of a mode, as a straight line: there is no time for more.</summary>
    /// <param name="position">The reference in the segment's first period.</param>
    /// <param name="rate">Its change in each period.</param>
    /// <param name="measured">Where the shaft is.</param>
    /// <param name="velocity">How fast it moves.</param>
    public virtual void Begin(ref long position, ref long rate, long measured, long velocity) =>
        Advance(ref position, ref rate, measured, 0);

    /// <summary>Accounts for periods that the loop missed.</summary>
    public virtual void Skip(int periods)
    {
    }

    /// <summary>The position, or the nearest to it that is within <see cref="Scale.MaxError"/> of the shaft.</summary>
    protected static long WithinReach(long position, long measured) =>
        position - measured > Scale.MaxError ? measured + Scale.MaxError
        : position - measured < -Scale.MaxError ? measured - Scale.MaxError
        : position;
}
