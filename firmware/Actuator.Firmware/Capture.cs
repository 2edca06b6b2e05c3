using Actuator.Control;
using Actuator.Control.Loop;

namespace Actuator.Firmware;

/// <summary>What a capture waits for. A fault always triggers it too.</summary>
public enum Trigger
{
    Fault,
    Now,
    Motion,
    Limiter,
}

/// <summary>Freezes the ring of every period's values some time after a trigger.</summary>
public sealed class Capture(Axis axis)
{
    public const int Size = Ring.Size;

    /// <summary>Freezing may come up to two frames late, and must not overwrite the trigger.</summary>
    public const int MostAfterTrigger = Size - 80;

    private const int AfterFault = Size / 4;

    private int _periodUs;
    private int _afterUs;

    // When an unbroken record would have had to start to be as long as this one.
    private int _sinceUs;

    // The place in the ring that goes with that time.
    private int _sinceIndex;

    public readonly Ring Ring = new();

    /// <summary>The trigger that has yet to come, or <see cref="Trigger.Now"/> once it has.</summary>
    public Trigger Awaited;
    public int TriggerUs;
    public int FreezeUs;

    /// <summary>
    /// Of a frozen capture: its length, the time of its last sample, and about that sample's position in counts.
    /// </summary>
    public int Count;
    public int EndUs;
    public long EndPosition;
    public long Origin;

    /// <summary>Forgets everything, as its units no longer hold.</summary>
    public void Configure(int periodUs)
    {
        _periodUs = periodUs;
        Arm(Trigger.Fault, 0, 0);
    }

    /// <summary>The ring has no way to show how long the loop stood, so a record starts afresh.</summary>
    public void Restart(int nowUs)
    {
        _sinceUs = nowUs + _periodUs;
        _sinceIndex = Ring.Index;
    }

    /// <summary>
    /// Call every few hundred periods. It forgets whole laps of the ring, so that the time since the start never wraps.
    /// </summary>
    public void Forget(int nowUs)
    {
        int lapUs = Size * _periodUs;
        if (nowUs - _sinceUs > 2 * lapUs)
            _sinceUs += lapUs;
    }

    /// <summary>One marker stands for all the skipped periods.</summary>
    public void Skip(int periods) => _sinceUs += (periods - 1) * _periodUs;

    /// <summary>The caller must tell the loop, in case the ring was frozen.</summary>
    public void Arm(Trigger trigger, int periodsAfter, int nowUs)
    {
        if (Ring.Frozen)
        {
            _sinceUs = nowUs;
            _sinceIndex = Ring.Index;
        }

        Ring.Frozen = false;
        Awaited = trigger;
        TriggerUs = nowUs;
        FreezeUs = nowUs + (_afterUs = periodsAfter * _periodUs);
    }

    public void Fire(int timeUs)
    {
        Awaited = Trigger.Now;
        TriggerUs = timeUs;
        FreezeUs = timeUs + _afterUs;
    }

    public void FireForFault()
    {
        if (!Ring.Frozen)
            Arm(Trigger.Now, AfterFault, axis.FaultUs);
    }

    /// <summary>
    /// Freezes what an exception has left, before a restart of the loop forgets it. The loop's place in the ring is lost, and
    /// is worked out for the start of its last segment.
    /// </summary>
    public void FreezeAfterException(int segmentUs, int faultUs)
    {
        int periods = (segmentUs - _sinceUs) / _periodUs;
        if (Ring.Frozen || periods <= 0)
            return;
        Awaited = Trigger.Now;
        TriggerUs = faultUs;
        Proceed(axis.Position, segmentUs);
        Ring.Index = (_sinceIndex + periods) & (Size - 1);

        // The segment's own periods have overwritten the oldest.
        if (Count > Size - (2 * Scale.SegmentPeriods))
            Count = Size - (2 * Scale.SegmentPeriods);
    }

    /// <summary>Call when a limiter has acted, or the time to freeze has come.</summary>
    public Changed Proceed(long measured, int nowUs)
    {
        if (Awaited != Trigger.Now)
        {
            if (Awaited == Trigger.Limiter)
                Fire(nowUs);
            return Changed.Nothing;
        }

        // This period's sample is in the place that the loop goes on overwriting, so the record ends before it.
        int count = (nowUs - _sinceUs) / _periodUs;
        Count = count < Size ? count : Size - 1;
        Ring.Frozen = true;
        Awaited = Trigger.Fault;
        EndUs = nowUs - _periodUs;
        EndPosition = (measured - axis.Origin) >> Scale.CountShift;
        Origin = axis.Origin;
        return Changed.Recording;
    }
}
