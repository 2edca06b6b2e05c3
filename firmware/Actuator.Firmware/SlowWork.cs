using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Firmware.Settings;
using Actuator.Firmware.Supervision;

namespace Actuator.Firmware;

/// <summary>The slots of the loop that join several parts, and what the loop does on starting, stopping and running late.</summary>
public sealed class SlowWork(Machine machine)
{
    private readonly int _periodUs = machine.Tuning.Units.PeriodUs;

    /// <summary>Returns the position, which the shaft may have left while the loop was stopped.</summary>
    public long Resume()
    {
        long position = machine.Axis.Position;
        // An AS5047P's first answer is from before the stop.
        machine.Board.Encoder.Read();
        int sample = machine.Board.Encoder.Read() * machine.Tuning.Values.Whole(Key.EncoderSign);
        return (sample & 1) != 0 ? position : position + (sample - (int)position);
    }

    /// <summary>Returns the longest period's work.</summary>
    public int Suspend(long position, int captureIndex, int leastSpareUs)
    {
        machine.Axis.Position = position;
        // The ring has no way to show how long the loop stood.
        if (!machine.Capture.Frozen)
            machine.Capture.Count = 0;
        machine.Capture.Index = captureIndex;
        return _periodUs - leastSpareUs;
    }

    /// <summary>Counts an overrun, and returns how many periods to skip. A slight one is run at once.</summary>
    [Stage("pacing")]
    public int Overrun(int lateUs, int deadlineUs, int captureIndex)
    {
        machine.Housekeeping.CountOverrun(lateUs, deadlineUs);
        if (lateUs <= _periodUs >> 4)
            return 0;

        // This reckoning takes time too.
        int skipped = ((lateUs + (_periodUs >> 2)) / _periodUs) + 1;
        machine.Servo.Skip(skipped);
        machine.Capture.MarkGap(captureIndex, skipped);
        return skipped;
    }

    [Stage("supervisor")]
    public void CheckCurrent(int nowUs)
    {
        Machine parts = machine;
        CurrentMonitor monitor = parts.Current;
        int current = monitor.Check(nowUs);
        parts.Thermal.Add(current);
        parts.Overdraw.Add(current, monitor.Speed);
    }

    /// <summary>Returns how far the capture's index moves in each period.</summary>
    [Stage("supervisor")]
    public int Upkeep(long measured, int captureIndex, int commands, int nowUs)
    {
        Machine parts = machine;
        // An exception ends the loop without a word, and this is then the best that is known.
        parts.Axis.Position = measured;
        parts.Housekeeping.CheckTimes(nowUs);
        parts.Limit.AllowForLoad(parts.Servo.Load);
        return parts.Capture.Poll(captureIndex, measured, (commands & Limiter.Mask) != 0, nowUs);
    }
}
