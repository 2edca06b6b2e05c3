using System;
using Actuator.Control;
using Actuator.Control.Loop;
using Actuator.Firmware.Supervision;
using Actuator.Hal;

namespace Actuator.Firmware.Protocol;

/// <summary>Takes a command through its steps, one in a slot: read, verify, decode, and then the steps of its handler.</summary>
public sealed class CommandPort
{
    private readonly Link _link;
    private readonly Axis _axis;
    private readonly LoopPorts _ports;
    private readonly CommandReader _reader = new();
    private readonly SlowTask _listen;
    private readonly SlowTask _verify;
    private readonly SlowTask _decode;
    private int _lastCrc;

    public readonly Request Request;
    public readonly CaptureSender Sender;

    /// <summary>The first step of each command, by its code. They are replaced when the settings change.</summary>
    public readonly SlowTask?[] Handlers = new SlowTask?[(int)Command.Home + 1];

    public CommandPort(Link link, Axis axis, LoopPorts ports, Capture capture)
    {
        _link = link;
        _axis = axis;
        _ports = ports;
        _listen = Listen;
        _verify = Verify;
        _decode = Decode;
        Request = new Request(ports, link) { Idle = link.NeedsPump ? PumpReply : _listen };
        Sender = new CaptureSender(capture, link, ports, Request.Idle);
        Abandon();
    }

    /// <summary>Forgets the command in hand. The host will ask again.</summary>
    public void Abandon()
    {
        _ports.Link = _listen;
        _lastCrc = 0;
    }

    [Stage("commands")]
    public Changed Pump(long measured, int nowUs)
    {
        _link.Pump();
        return Changed.Nothing;
    }

    [Stage("commands")]
    private Changed PumpReply(long measured, int nowUs)
    {
        _link.Pump();
        _ports.Link = _listen;
        return Changed.Nothing;
    }

    [Stage("commands")]
    private Changed Listen(long measured, int nowUs)
    {
        _ports.Link = _reader.Fill(_link) ? _verify : Sender.Next ?? _listen;
        return Changed.Nothing;
    }

    [Stage("commands")]
    private Changed Verify(long measured, int nowUs)
    {
        _ports.Link = _reader.Verify() ? _decode : _listen;
        return Changed.Nothing;
    }

    [Stage("commands")]
    private Changed Decode(long measured, int nowUs)
    {
        Request request = Request;
        byte[] window = _reader.Window;
        int code = window[1];
        // A repeat means that the reply was lost. It gets the reply again, and a relative move is not made twice.
        if (_reader.Crc == _lastCrc && code != (int)Command.Hello)
            return request.Repeat();
        _lastCrc = _reader.Crc;
        request.Header = code | (window[2] << 8);
        request.Option = window[3];
        request.Payload = BitConverter.ToInt64(window, 4);
        if (code > (int)Command.Home || Handlers[code] is not { } handler)
            return request.Reply(Status.UnknownCommand);

        if (code >= (int)Command.Enable)
        {
            Axis axis = _axis;
            axis.FedUs = nowUs;
            if (code >= (int)Command.ChirpBand && axis.State != State.Enabled)
                return request.Reply(axis.Fault == Fault.None ? Status.NeedsDriveOn : Status.Faulted);
            if (code > (int)Command.Stop && axis.Homing)
                return request.Reply(Status.NotReady);
        }

        _ports.Link = handler;
        return Changed.Nothing;
    }

    /// <summary>Bytes that were part of no command.</summary>
    public int BadBytes() => _reader.BadBytes;
}
