using Actuator.Control;
using Actuator.Control.Loop;
using Actuator.Hal;

namespace Actuator.Firmware.Protocol;

/// <summary>The command in hand. Each step of obeying it ends by naming the next, or by replying.</summary>
public sealed class Request : FrameWriter
{
    private const int SendAttempts = 4;
    private const int AckBytes = 5 + Wire.CheckBytes;

    private readonly LoopPorts _ports;
    private readonly Link _link;
    private readonly SlowTask _packAck;
    private readonly SlowTask _packValue;
    private readonly SlowTask _close;
    private readonly SlowTask _send;
    private int _attempts;

    /// <summary>The step after the reply.</summary>
    public SlowTask Idle = null!;

    /// <summary>The command's code and sequence number, and above them the status.</summary>
    public int Header;
    public int Option;
    public long Payload;
    public long Value;

    public Request(LoopPorts ports, Link link)
        : base(1)
    {
        _ports = ports;
        _link = link;
        _packAck = PackAck;
        _packValue = PackValue;
        _close = CloseFrame;
        _send = Send;
    }

    public Command Command() => (Command)(Header & 0xFF);

    public Changed Then(SlowTask step)
    {
        _ports.Link = step;
        return Changed.Nothing;
    }

    public Changed Reply(Status status)
    {
        Header |= (int)status << 16;
        _ports.Link = _packAck;
        return Changed.Nothing;
    }

    public Changed Answer(long value)
    {
        Value = value;
        _ports.Link = _packValue;
        return Changed.Nothing;
    }

    /// <summary>Replies with both a value and a status, for a command that stopped the loop.</summary>
    public void Answer(long value, Status status)
    {
        Header |= (int)status << 16;
        Answer(value);
    }

    /// <summary>Sends the last reply again.</summary>
    public Changed Repeat() => Then(_send);

    [Stage("commands")]
    private Changed PackAck(long measured, int nowUs)
    {
        byte[] frame = Bytes;
        int word = Header;
        frame[1] = Wire.AckFrame;
        frame[2] = (byte)word;
        frame[3] = (byte)(word >> 8);
        frame[4] = (byte)(word >> 16);
        word = (Wire.AckFrame + word) * Multiplier;
        frame[5] = (byte)word;
        frame[6] = (byte)(word >> 8);
        frame[7] = (byte)(word >> 16);
        frame[8] = (byte)(word >> 24);
        _ports.Link = _link.TrySend(frame, AckBytes, nowUs) ? Idle : _send;
        return Changed.Nothing;
    }

    [Stage("commands")]
    private Changed PackValue(long measured, int nowUs)
    {
        measured = Value;
        Start(Wire.ValueFrame, Header, (int)measured, (int)(measured >> 24), (int)(measured >> 48));
        _ports.Link = _close;
        return Changed.Nothing;
    }

    [Stage("commands")]
    private Changed CloseFrame(long measured, int nowUs)
    {
        _ports.Link = _link.TrySend(Bytes, Close(), nowUs) ? Idle : _send;
        return Changed.Nothing;
    }

    // If the link stays full, the host asks again.
    [Stage("commands")]
    private Changed Send(long measured, int nowUs)
    {
        if (_link.TrySend(Bytes, Bytes[1] == Wire.AckFrame ? AckBytes : Bytes.Length, nowUs) || ++_attempts % SendAttempts == 0)
            _ports.Link = Idle;
        return Changed.Nothing;
    }
}
