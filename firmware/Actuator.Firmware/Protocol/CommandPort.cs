using System;
using Actuator.Control;
using Actuator.Hal;

namespace Actuator.Firmware.Protocol;

/// <summary>Takes a command through its steps, one in a period: read, verify, obey, reply. Between commands it sends the capture.</summary>
public sealed class CommandPort(Link link, Axis axis, Capture capture)
{
    private const int SendAttempts = 4;

    private readonly CommandReader _reader = new();
    private readonly FrameWriter _reply = new(1);
    private readonly FrameWriter _samples = new(Wire.CaptureBlocks);
    private Step _step;
    private int _lastCrc;
    private int _header;
    private int _attempts;
    private int _nextSample;
    private int _endSample;

    /// <summary>Obeys the commands. It is replaced when the settings change.</summary>
    public Commands Commands = null!;

    /// <summary>The command being obeyed, and its reply.</summary>
    public readonly Request Request = new();

    private enum Step
    {
        Listen,
        Verify,
        Obey,
        Pack,
        Reply,
        PackSample,
        SendSamples,
    }

    /// <summary>Takes one step. True if the loop must stop for the <see cref="Request"/> to be served.</summary>
    /// <param name="measured">Where the shaft is.</param>
    /// <param name="nowUs">The start of this period.</param>
    /// <param name="segmentUs">When a new reference would take effect.</param>
    [Stage("commands")]
    public bool Serve(long measured, int nowUs, int segmentUs)
    {
        switch (_step)
        {
            case Step.Listen:
                if (_reader.Fill(link))
                    _step = Step.Verify;
                else if (_nextSample < _endSample)
                    BeginSamples();
                else
                    axis.Registers[(int)Register.BadCommandBytes] = _reader.BadBytes;
                return false;
            case Step.Verify:
                _step = _reader.Verify() ? Step.Obey : Step.Listen;
                return false;
            case Step.Obey:
                return Obey(measured, nowUs, segmentUs);
            case Step.Pack:
                Pack();
                return false;
            case Step.Reply:
                if (!Request.HasValue)
                    _reply.OneWord(Wire.AckFrame, _header | ((int)Request.Status << 16));
                // The host asks again if the link stays full.
                if (_reply.TrySend(link, nowUs) || ++_attempts == SendAttempts)
                    _step = Step.Listen;
                return false;
            case Step.PackSample:
                capture.Pack(_samples, _nextSample++);
                if ((_nextSample & (Wire.CaptureBlocks - 1)) == 0)
                    _step = Step.SendSamples;
                return false;
            default:
                if (!_samples.TrySend(link, nowUs))
                    _nextSample -= Wire.CaptureBlocks;
                _step = Step.Listen;
                return false;
        }
    }

    /// <summary>Forgets the command in hand, after an exception. The host will ask again.</summary>
    public void Abandon()
    {
        _step = Step.Listen;
        _lastCrc = _endSample = 0;
    }

    /// <summary>Sends samples of the frozen capture, in whole frames.</summary>
    public Status SendCapture(int first, int count)
    {
        if (!capture.Frozen)
            return Status.NotReady;
        if (first < 0 || count < 0 || count > capture.Count - first)
            return Status.OutOfRange;
        _nextSample = first & ~(Wire.CaptureBlocks - 1);
        _endSample = first + count;
        return Status.Done;
    }

    private bool Obey(long measured, int nowUs, int segmentUs)
    {
        CommandReader reader = _reader;
        Request request = Request;
        byte[] window = reader.Window;
        _attempts = 0;
        // A repeat means that the reply was lost. It gets the reply again, and a relative move is not made twice.
        bool stop = false;
        if (reader.Crc != _lastCrc || window[1] == (int)Command.Hello)
        {
            _lastCrc = reader.Crc;
            _header = window[1] | (window[2] << 8);
            request.HasValue = false;
            stop = Commands.Obey((Command)window[1], window[3], BitConverter.ToInt64(window, 4), measured, nowUs, segmentUs);
        }

        _step = request.HasValue ? Step.Pack : Step.Reply;
        return stop;
    }

    private void Pack()
    {
        long value = Request.Value;
        _reply.Begin(Wire.ValueFrame);
        _reply.Append(_header | ((int)Request.Status << 16), (int)value, (int)(value >> 24), (int)(value >> 48));
        _step = Step.Reply;
    }

    private void BeginSamples()
    {
        if (!capture.Frozen)
        {
            _endSample = 0;
            return;
        }

        _samples.Begin(Wire.CaptureFrame);
        _step = Step.PackSample;
    }
}
