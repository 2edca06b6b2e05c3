using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Supervision;

namespace Actuator.Firmware;

/// <summary>What a capture waits for. A fault always triggers it too.</summary>
public enum Trigger
{
    Fault,
    Now,
    Motion,
    Limiter,
}

/// <summary>A ring of every period's values, which the loop writes directly and which freezes some time after a trigger.</summary>
public sealed class Capture(Axis axis)
{
    public const int Size = 1024;

    /// <summary>Freezing is checked once a frame, and the slot at the write index is lost.</summary>
    public const int MostAfterTrigger = Size - Wire.FramePeriods - 8;

    private const int AfterFault = Size / 4;

    public readonly int[] Positions = new int[Size];
    public readonly int[] References = new int[Size];
    public readonly int[] Speeds = new int[Size];
    public readonly int[] Commands = new int[Size];

    private Trigger _trigger;
    private bool _triggered;
    private bool _faultSeen;
    private int _periodUs;
    private int _afterUs;
    private int _origin;

    /// <summary>Where the loop writes next.</summary>
    public int Index;
    public int Count;
    public bool Frozen;
    public int TriggerUs;

    /// <summary>The time of the last sample, and about its position, in counts from the origin.</summary>
    public int EndUs;
    public long EndPosition;

    /// <summary>Forgets everything, as its units no longer hold.</summary>
    public void Configure(int periodUs)
    {
        _periodUs = periodUs;
        Arm(Trigger.Fault, 0, 0);
    }

    public void Arm(Trigger trigger, int periodsAfter, int nowUs)
    {
        if (Frozen)
            Count = 0;
        Frozen = false;
        _trigger = trigger;
        _triggered = trigger == Trigger.Now;
        _afterUs = periodsAfter * _periodUs;
        TriggerUs = nowUs;
    }

    /// <summary>Lets go of an old capture, so that the next fault finds the ring running.</summary>
    public void Resume()
    {
        if (Frozen)
            Arm(Trigger.Fault, 0, 0);
    }

    public void Fire(Trigger cause, int timeUs)
    {
        if (_trigger == cause && !_triggered)
        {
            _triggered = true;
            TriggerUs = timeUs;
        }
    }

    /// <summary>Returns how far the loop's index moves in each period: 1, or 0 when frozen.</summary>
    [Stage("capture")]
    public int Poll(int index, long measured, bool limited, int nowUs)
    {
        int count = Count + ((index - Index) & (Size - 1));
        Count = count < Size ? count : Size - 1;
        Index = index;
        bool faulted = axis.Fault != Fault.None;
        if (faulted != _faultSeen)
        {
            _faultSeen = faulted;
            if (faulted && !Frozen)
                Arm(Trigger.Now, AfterFault, axis.FaultUs);
        }

        if (Frozen)
            return 0;
        if (limited && _trigger == Trigger.Limiter)
            Fire(Trigger.Limiter, nowUs);
        if (!_triggered || nowUs - TriggerUs < _afterUs)
            return 1;
        Frozen = true;
        // This period's sample is in the slot that the loop goes on overwriting.
        EndUs = nowUs - _periodUs;
        EndPosition = (measured - axis.Origin) >> Scale.CountShift;
        _origin = (int)(axis.Origin >> Scale.CountShift);
        return 0;
    }

    /// <summary>Writes a marker in place of skipped periods.</summary>
    public void MarkGap(int index, int periods)
    {
        Commands[index] = Limiter.Gap;
        Speeds[index] = periods < short.MaxValue ? periods : short.MaxValue;
    }

    /// <summary>Appends one sample, counted from the oldest.</summary>
    public void Pack(FrameWriter frame, int number)
    {
        int at = (Index - Count + number) & (Size - 1);
        int command = Commands[at];
        frame.Append(
            Positions[at] - _origin,
            References[at] - _origin,
            (Speeds[at] << 8) | (command & Limiter.Mask),
            (command >> (Limiter.Shift + 1) << 10) | (number & (Size - 1)));
    }
}
