using System.Buffers.Binary;
using Actuator.Bench.Plant;

namespace Actuator.Bench.Board.Peripherals;

/// <summary>The AS5047P's read-only registers. The answer to a command is latched at once, and sent in the next frame.</summary>
internal sealed class As5047P(ShaftEncoder encoder) : SpiEncoder(mode: 1, fastestClockHz: 10_000_000)
{
    private const int ReadBit = 0x4000, ErrorFlag = 0x4000, DataBits = 0x3FFF;
    private const int NoOperation = 0, Errors = 1, Diagnostics = 0x3FFC, Magnitude = 0x3FFD, RawAngle = 0x3FFE, Angle = 0x3FFF;
    private const int FramingError = 1, CommandError = 2, ParityError = 4;
    private const int OffsetLoopDone = 0x100, FieldWeak = 0x800;

    private int _answer;
    private int _errors;
    private int _persistentErrors;

    public override void RaiseError(bool persistent)
    {
        _errors |= FramingError;
        _persistentErrors = persistent ? FramingError : 0;
        _answer |= ErrorFlag;
    }

    protected override void Exchange(Span<byte> frame, long counts)
    {
        var command = BinaryPrimitives.ReadUInt16BigEndian(frame);
        frame.Clear();
        BinaryPrimitives.WriteUInt16BigEndian(frame, (ushort)(_answer | (int.PopCount(_answer) << 15)));

        var data = frame.Length != 2 ? Refuse(FramingError)
            : ushort.PopCount(command) % 2 != 0 ? Refuse(ParityError)
            : Execute(command, counts);
        _answer = data | (_errors != 0 ? ErrorFlag : 0);
        if (frame.Length == 2 && command == (ReadBit | Errors))
            _errors = _persistentErrors;
    }

    /// <summary>A sensor that is cut off from the shaft has lost its magnet, and shows full gain and a weak field.</summary>
    private int Execute(int command, long counts) => (command & (ReadBit | DataBits)) switch
    {
        NoOperation or (ReadBit | NoOperation) => 0,
        ReadBit | Errors => _errors,
        ReadBit | Diagnostics => OffsetLoopDone | (encoder.Disconnected ? FieldWeak | 0xFF : 0x80),
        ReadBit | Magnitude => encoder.Disconnected ? 0 : 0x1000,
        (ReadBit | RawAngle) or (ReadBit | Angle) => (int)(counts & DataBits),
        _ => Refuse(CommandError),
    };

    private int Refuse(int error)
    {
        _errors |= error;
        return 0;
    }
}
