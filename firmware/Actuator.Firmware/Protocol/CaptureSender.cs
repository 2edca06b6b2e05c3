using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Control.Loop;
using Actuator.Hal;

namespace Actuator.Firmware.Protocol;

/// <summary>Sends the frozen capture while there are no commands. A sample takes two slots.</summary>
public sealed class CaptureSender : FrameWriter
{
    private readonly Capture _capture;
    private readonly Ring _ring;
    private readonly Link _link;
    private readonly long[] _positions;
    private readonly long[] _references;
    private readonly int[] _speeds;
    private readonly int[] _commands;
    private readonly LoopPorts _ports;
    private readonly SlowTask _idle;
    private readonly SlowTask _packPositions;
    private readonly SlowTask _packRest;
    private readonly SlowTask _send;
    private readonly SlowTask _begin;
    private int _number;
    private int _end;
    private int _at;

    /// <summary>The step that starts the next frame, or null if there is none to send.</summary>
    public SlowTask? Next;

    public CaptureSender(Capture capture, Link link, LoopPorts ports, SlowTask idle)
        : base(Wire.CaptureBlocks)
    {
        _capture = capture;
        _ring = capture.Ring;
        _link = link;
        _positions = _ring.Positions;
        _references = _ring.References;
        _speeds = _ring.Speeds;
        _commands = _ring.Commands;
        _ports = ports;
        _idle = idle;
        _begin = Begin;
        _packPositions = PackPositions;
        _packRest = PackRest;
        _send = Send;
    }

    /// <summary>Sends these samples, counted from the oldest, in whole frames.</summary>
    public Status Queue(int first, int count)
    {
        if (!_ring.Frozen)
            return Status.NotReady;
        if (first < 0 || count < 0 || count > _capture.Count - first)
            return Status.OutOfRange;
        _number = first & ~(Wire.CaptureBlocks - 1);
        _end = first + count;
        Next = _begin;
        return Status.Done;
    }

    [Stage("capture")]
    private Changed Begin(long measured, int nowUs)
    {
        if (!_ring.Frozen || _number >= _end)
        {
            Next = null;
            _ports.Link = _idle;
            return Changed.Nothing;
        }

        Start(Wire.CaptureFrame);
        _at = (_ring.Index - _capture.Count + _number - 1) & (Ring.Size - 1);
        _ports.Link = _packPositions;
        return Changed.Nothing;
    }

    [Stage("capture")]
    private Changed PackPositions(long measured, int nowUs)
    {
        int at = _at = (_at + 1) & (Ring.Size - 1);
        long origin = _capture.Origin;
        Append((int)((_positions[at] - origin) >> Scale.CountShift), (int)((_references[at] - origin) >> Scale.CountShift));
        _ports.Link = _packRest;
        return Changed.Nothing;
    }

    [Stage("capture")]
    private Changed PackRest(long measured, int nowUs)
    {
        int command = _commands[_at], number = _number++;
        Append((_speeds[_at] << 8) | (command & Limiter.Mask), (command >> (Limiter.Shift + 1) << 10) | number);
        _ports.Link = (~number & (Wire.CaptureBlocks - 1)) == 0 ? _send : _packPositions;
        return Changed.Nothing;
    }

    [Stage("capture")]
    private Changed Send(long measured, int nowUs)
    {
        if (!_link.TrySend(Bytes, Close(), nowUs))
            _number -= Wire.CaptureBlocks;
        _ports.Link = _idle;
        return Changed.Nothing;
    }
}
