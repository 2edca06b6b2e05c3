namespace Actuator.Control.Loop;

/// <summary>What a period does after it has set the torque.</summary>
public enum Slot : byte
{
    /// <summary>Hands a sample to telemetry, or if none is wanted, acts as <see cref="Link"/>.</summary>
    Sample,
    Link,
    Balance,
    Reference,
    Watch,
    Gauge,

    /// <summary>Runs this period's entry of <see cref="LoopPorts.Tasks"/>.</summary>
    Task,
}

/// <summary>What a task has changed. The loop works from copies, and refreshes only those.</summary>
public enum Changed
{
    Nothing,
    Limits,
    Recording,

    /// <summary>The loop must return.</summary>
    Everything,
}

/// <summary>Returns the microseconds that were to spare, which is negative if the deadline had passed.</summary>
public delegate int WaitUntil(int deadlineUs);

/// <summary>Returns a Q16 count that wraps at 32 bits, or for a bad sample an odd number far from the last count.</summary>
public delegate int ReadEncoder();

public delegate void WriteTorque(int torque);

/// <summary>Returns how many periods to skip.</summary>
public delegate int RunLate(int lateUs, int deadlineUs);

/// <summary>
/// The power is the highest since the last sample, and the low byte of the commands has every limiter since then.
/// </summary>
public delegate void TakeSample(int counts, int referenceCounts, int speed, int torque, int peakPower, int commands);

public delegate void WatchMotion(long measured, long error, int speed, int command, int nowUs);

public delegate void GaugeTorque(int applied, int command, int speed);

public delegate Changed SlowTask(long measured, int nowUs);

/// <summary>All that the loop knows of the world. Delegates cost the interpreter less than virtual calls.</summary>
public sealed class LoopPorts
{
    /// <summary>A longer schedule repeats its tasks.</summary>
    public const int MostTasks = 32;

    public WaitUntil Wait = null!;
    public ReadEncoder Read = null!;
    public WriteTorque Write = null!;
    public RunLate Late = null!;
    public TakeSample Sample = null!;
    public WatchMotion Watch = null!;
    public GaugeTorque Gauge = null!;

    /// <summary>A slot and a task for each period of a frame, whose length is a power of two.</summary>
    public Slot[] Schedule = null!;
    public SlowTask[] Tasks = null!;

    /// <summary>The next step of the link's work, and a step that goes before it if there is one.</summary>
    public SlowTask Link = null!;
    public SlowTask? Urgent;

    /// <summary>The observer's position when the loop starts, and when it has returned.</summary>
    public long Position;

    /// <summary>A period is sampled if its place in the frame has none of these bits.</summary>
    public int SkipMask;

    /// <summary>Subtracted from the positions of samples.</summary>
    public long Origin;

    /// <summary>Of the periods since the last gauge slot: the least time to spare, and the limiters that acted.</summary>
    public int LeastSpareUs;
    public int Commands;
}
