using Actuator.Control;
using Actuator.Firmware.Supervision;

namespace Actuator.Host.Recordings;

/// <summary>Why samples are missing before a reading.</summary>
internal enum Gap : byte
{
    None,
    LostFrames,

    /// <summary>The board's loop skipped periods, or stopped to take new settings.</summary>
    Pause,
    Link,
    Restart,

    /// <summary>Whoever shows the readings fell behind. A recording has no such gaps.</summary>
    SlowReader,
}

/// <summary>What has gone missing between the board and the host since watching began.</summary>
internal readonly record struct Losses(long Frames, long BadBytes, int Links);

/// <summary>The board's slow values. One is null until a frame has carried it, or if its sensor is not fitted.</summary>
internal readonly record struct Gauges(
    double? BudgetW, double? BusV, double? MeasuredTorqueNm, double? LoadNm, double? WindingC, int? BusyUs, int? Overruns);

/// <summary>
/// A sample whose time counts from the first one and runs on through restarts, with all else that was then known.
/// </summary>
/// <param name="Sample">The fast values.</param>
/// <param name="Gap">Why it does not follow the reading before.</param>
/// <param name="Segment">How many gaps lie before it.</param>
/// <param name="State">At the start of its frame, like the mode and the fault.</param>
/// <param name="Mode">Where the reference came from.</param>
/// <param name="Fault">The latched fault.</param>
/// <param name="Gauges">The slow values.</param>
/// <param name="Losses">Totals so far.</param>
internal readonly record struct Reading(
    Sample Sample, Gap Gap, int Segment, State State, Mode Mode, Fault Fault, Gauges Gauges, Losses Losses);

internal enum NoticeKind
{
    Connected,
    Settings,
    State,
    Fault,
    Command,
    Gap,
    Lost,
}

/// <summary>Something that happened, in words for people.</summary>
internal sealed record Notice(double TimeS, NoticeKind Kind, string Text)
{
    /// <summary>Given with <see cref="NoticeKind.Connected"/>.</summary>
    public Origin? Origin { get; init; }

    /// <summary>Given with <see cref="NoticeKind.Settings"/>.</summary>
    public Configuration? Configuration { get; init; }
}

internal interface IReadingSink
{
    void Add(in Reading reading);

    void Add(Notice notice);
}
