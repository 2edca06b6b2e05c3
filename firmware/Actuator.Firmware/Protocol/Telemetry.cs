using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Hal;

namespace Actuator.Firmware.Protocol;

/// <summary>Streams one frame every 32 periods: a status block, then up to eight samples. A frame that would wait is dropped.</summary>
public sealed class Telemetry(Axis axis, Link link)
{
    /// <summary>A mask that no sampling period passes.</summary>
    public const int Off = 1;

    private const int Gauges = (int)Register.Flags + 1;

    private readonly FrameWriter _frame = new(Wire.MostSamples + 1);
    private int _wanted;
    private int _samples;
    private int _gauge;
    private int _origin;

    /// <summary>Sets the samples in a frame, from the next frame: 0, 1, 2, 4 or 8.</summary>
    public Status Stream(int samples)
    {
        if (samples > Wire.MostSamples || (samples & (samples - 1)) != 0)
            return Status.OutOfRange;
        _wanted = samples;
        return Status.Done;
    }

    /// <summary>Starts a frame. Returns a mask: a period is sampled if its phase has none of those bits.</summary>
    /// <param name="measured">Where the shaft is.</param>
    /// <param name="mode">The servo's mode.</param>
    /// <param name="firstSampleUs">When the first sample will be taken.</param>
    [Stage("telemetry")]
    public int Begin(long measured, Mode mode, int firstSampleUs)
    {
        int samples = _samples;
        if (samples == 0)
            return Off;
        Axis state = axis;
        int gauge = _gauge;
        _frame.Append(
            firstSampleUs,
            ((firstSampleUs >> 24) & 0xFF) | ((int)state.Fault << 8) | ((int)state.State << 14) | ((int)mode << 16) | (gauge << 20),
            (int)((measured - state.Origin) >> (Scale.CountShift + 22)),
            state.Registers[gauge]);
        return (Wire.FramePeriods / samples) - 4;
    }

    /// <summary>Appends a sample, with the highest power and every limiter since the last one.</summary>
    [Stage("telemetry")]
    public void Sample(int position, int reference, int speed, int torque, int peakPower, int commands) => _frame.Append(
        position - _origin,
        reference - _origin,
        (speed << 8) | (commands & Limiter.Mask),
        (torque >> 4 << 13) | ((peakPower >> 17) & 0x1FFF));

    [Stage("telemetry")]
    public void Send(int nowUs)
    {
        if (_samples != 0 && !_frame.TrySend(link, nowUs))
            axis.Registers[(int)Register.DroppedSamples] += _samples;
        Reset(rehearsing: false);
    }

    /// <summary>Gets ready for the next frame, and abandons any that was begun. A rehearsal packs the longest.</summary>
    public void Reset(bool rehearsing)
    {
        _frame.Begin(Wire.TelemetryFrame + (_samples = rehearsing ? Wire.MostSamples : _wanted));
        _gauge = (_gauge + 1) % Gauges;
        _origin = (int)(axis.Origin >> Scale.CountShift);
    }
}
