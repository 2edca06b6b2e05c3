using System;
using Actuator.Firmware.Protocol;
using Actuator.Hal;

namespace Actuator.Firmware.LockStep;

/// <summary>Puts numbered questions to the host over the real link, and waits for each answer. Only the host retries.</summary>
public sealed class HostLine(Link link, Clock clock)
{
    private readonly CommandReader _reader = new();
    private readonly FrameWriter _frame = new(1 + (LockStepWire.DataBytes / Wire.BlockBytes));
    private int _number;

    /// <summary>What a question of kind <see cref="Ask.SendPart"/> or <see cref="Ask.Send"/> carries.</summary>
    public readonly byte[] Data = new byte[LockStepWire.DataBytes];

    /// <summary>The drive's state, which every question carries.</summary>
    public int Torque;
    public int DriveBits;

    /// <summary>Bytes that the host has for the firmware's serial port.</summary>
    public int Waiting;

    /// <summary>The host has left or fallen silent. Every answer from then on is 0.</summary>
    public bool Ended;

    public long Put(Ask ask, long argument)
    {
        if (Ended)
            return 0;
        Compose(ask, argument);
        Ended = !AwaitAnswer();
        if (Ended)
            return 0;

        byte[] answer = _reader.Window;
        Waiting = answer[3] & LockStepWire.WaitingMask;
        if ((answer[3] & LockStepWire.Throws) != 0)
            throw new InvalidOperationException("The host injected this exception.");
        return BitConverter.ToInt64(answer, 4);
    }

    private void Compose(Ask ask, long argument)
    {
        FrameWriter frame = _frame;
        bool carries = ask >= Ask.SendPart;
        _number = (_number + 1) & 0xFF;
        int kind = carries ? LockStepWire.DataFrame : LockStepWire.QuestionFrame;
        frame.Start(kind, _number | ((int)ask << 8) | DriveBits, Torque, (int)argument, (int)(argument >> 24));
        DriveBits &= ~LockStepWire.Written;
        for (int at = 0; carries && at < LockStepWire.DataBytes; at += 6)
            frame.Append(Word(at), Word(at + 3));
    }

    private int Word(int at) => Data[at] | (Data[at + 1] << 8) | (Data[at + 2] << 16);

    private bool AwaitAnswer()
    {
        CommandReader reader = _reader;
        byte[] window = reader.Window;
        bool unsent = true;
        int heardUs = clock.NowUs();
        for (int nowUs = heardUs; nowUs - heardUs < LockStepWire.SilenceUs; nowUs = clock.NowUs())
        {
            unsent = unsent && !link.TrySend(_frame.Bytes, _frame.Close(), nowUs);
            link.Pump();
            clock.Service();
            if (!reader.Fill(link) || !reader.Verify())
                continue;
            if (window[1] == LockStepWire.AnswerCode && window[2] == _number)
                return true;
            if (window[1] is not (LockStepWire.AnswerCode or (int)Command.LockStep))
                return false;

            // The host has repeated itself, so the question was lost.
            unsent = true;
            heardUs = nowUs;
        }

        return false;
    }
}
