using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Control.Loop;
using Actuator.Hal;

namespace Actuator.Firmware.Protocol;

/// <summary>
/// Streams one frame every 32 periods: a status block, then up to eight samples. A frame that would wait is dropped.
/// </summary>
public sealed class Telemetry(Axis axis, Link link, LoopPorts ports) : FrameWriter(Wire.MostSamples + 1)
{
    // A mask that no sampling period passes.
    private const int Off = 1;
    private const int Gauges = (int)Register.Flags + 1;

    private int _wanted;
    private int _samples;
    private int _gauge;
    private int _flags;
    private int _positionHigh;
    private int _gaugeValue;
    private bool _changed;

    public int PeriodUs;

    /// <summary>Sets the samples in a frame, from the next frame: 0, 1, 2, 4 or 8.</summary>
    public Status Stream(int samples)
    {
        if (samples > Wire.MostSamples || (samples & (samples - 1)) != 0)
            return Status.OutOfRange;
        _changed |= samples != _wanted;
        _wanted = samples;
        return Status.Done;
    }

    /// <summary>Sets the origin, which the next frame takes up.</summary>
    public void Rebase(long origin)
    {
        axis.Origin = origin;
        _changed = true;
    }

    /// <summary>Call before the loop starts. Its first frame is not sent, and a rehearsal packs the longest.</summary>
    public void Restart(bool rehearsing)
    {
        _samples = 0;
        _changed = true;
        ports.SkipMask = rehearsing ? 0 : Off;
    }

    /// <summary>Gathers the next frame's status, as packing it takes a whole slot.</summary>
    public Changed Prepare(long measured, Mode mode)
    {
        Axis state = axis;
        if (_changed)
        {
            // This frame is lost, as the loop could not also afford to take up the change.
            _changed = false;
            _samples = 0;
            ports.SkipMask = _wanted == 0 ? Off : (Wire.FramePeriods / _wanted) - 4;
            ports.Origin = state.Origin;
            return Changed.Recording;
        }

        // After an exception this is the best that is known of the position.
        state.Position = measured;
        int gauge = _gauge = (_gauge + 1) % Gauges;
        _samples = _wanted;
        _flags = ((int)state.Fault << 8) | ((int)state.State << 14) | ((int)mode << 16) | (gauge << 20);
        _positionHigh = (int)((measured - state.Origin) >> (Scale.CountShift + 22));
        _gaugeValue = state.Registers[gauge];
        return Changed.Nothing;
    }

    [Stage("telemetry")]
    public Changed Begin(long measured, int nowUs)
    {
        nowUs += PeriodUs;
        Start(Wire.TelemetryFrame + _samples, nowUs, ((nowUs >> 24) & 0xFF) | _flags, _positionHigh, _gaugeValue);
        return Changed.Nothing;
    }

    /// <summary>Appends a block of four words, written out because the period cannot afford a call for each.</summary>
    [Stage("telemetry")]
    public void Sample(int counts, int referenceCounts, int speed, int torque, int peakPower, int commands)
    {
        byte[] frame = Bytes;
        int at = Length;
        Length = at + Wire.BlockBytes;
        torque = ((torque >> 4 << 13) | ((peakPower >> 17) & 0x1FFF)) & WordMask;
        frame[at] = (byte)counts;
        frame[at + 1] = (byte)(counts >> 8);
        frame[at + 2] = (byte)(counts >> 16);
        frame[at + 3] = (byte)referenceCounts;
        frame[at + 4] = (byte)(referenceCounts >> 8);
        frame[at + 5] = (byte)(referenceCounts >> 16);
        frame[at + 6] = (byte)commands;
        frame[at + 7] = (byte)speed;
        frame[at + 8] = (byte)(speed >> 8);
        frame[at + 9] = (byte)torque;
        frame[at + 10] = (byte)(torque >> 8);
        frame[at + 11] = (byte)(torque >> 16);
        Check = (((((((Check + (counts & WordMask)) * Multiplier) + (referenceCounts & WordMask)) * Multiplier)
            + ((speed << 8) & WordMask) + (commands & Limiter.Mask)) * Multiplier) + torque) * Multiplier;
    }

    [Stage("telemetry")]
    public Changed Send(long measured, int nowUs)
    {
        if (_samples != 0 && !link.TrySend(Bytes, Close(), nowUs))
            axis.Registers[(int)Register.DroppedSamples] += _samples;
        return Changed.Nothing;
    }
}
