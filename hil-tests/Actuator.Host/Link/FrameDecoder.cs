using System.Buffers.Binary;
using Actuator.Firmware.LockStep;
using Actuator.Firmware.Protocol;

namespace Actuator.Host;

/// <summary>A checked frame from the board. Its bytes are valid only during the call that hands it over.</summary>
internal readonly ref struct Frame(ReadOnlySpan<byte> bytes)
{
    public ReadOnlySpan<byte> Bytes { get; } = bytes;

    public int Kind => Bytes[1];

    public bool IsTelemetry => Kind is > Wire.TelemetryFrame and <= Wire.TelemetryFrame + Wire.MostSamples;

    public int Word(int index) => Bytes[2 + (3 * index)] | (Bytes[3 + (3 * index)] << 8) | (Bytes[4 + (3 * index)] << 16);

    public int SignedWord(int index) => Word(index) << 8 >> 8;
}

internal delegate void FrameHandler(Frame frame);

/// <summary>
/// Finds frames in a byte stream. After noise it tries each later sync byte, so it loses no frame that arrived whole.
/// </summary>
internal sealed class FrameDecoder(FrameHandler handler)
{
    private const int LongestFrame = 2 + ((Wire.MostSamples + 1) * Wire.BlockBytes) + Wire.CheckBytes;

    private readonly byte[] _pending = new byte[16 * LongestFrame];
    private int _count;

    /// <summary>Bytes that were part of no frame.</summary>
    public long BadBytes { get; private set; }

    public long Frames { get; private set; }

    /// <summary>The whole length of a frame of this kind, or 0 if there is no such kind.</summary>
    public static int LengthOf(int kind) => kind switch
    {
        Wire.AckFrame => 2 + 3 + Wire.CheckBytes,
        Wire.ValueFrame => 2 + Wire.BlockBytes + Wire.CheckBytes,
        Wire.CaptureFrame => 2 + (Wire.CaptureBlocks * Wire.BlockBytes) + Wire.CheckBytes,
        LockStepWire.QuestionFrame => 2 + Wire.BlockBytes + Wire.CheckBytes,
        LockStepWire.DataFrame => 2 + Wire.BlockBytes + LockStepWire.DataBytes + Wire.CheckBytes,
        _ => kind - Wire.TelemetryFrame is 1 or 2 or 4 or 8
            ? 2 + ((kind - Wire.TelemetryFrame + 1) * Wire.BlockBytes) + Wire.CheckBytes
            : 0,
    };

    public void Feed(ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int taken = Math.Min(bytes.Length, _pending.Length - _count);
            bytes[..taken].CopyTo(_pending.AsSpan(_count));
            bytes = bytes[taken..];
            _count += taken;
            Scan(final: false);
        }
    }

    /// <summary>Call when the line has gone quiet: a false start must not hold back the short frames behind it.</summary>
    public void Flush() => Scan(final: true);

    private static bool IsSound(Frame frame)
    {
        int check = frame.Kind;
        int words = (frame.Bytes.Length - 2 - Wire.CheckBytes) / 3;
        for (int i = 0; i < words; i++)
            check = (check + frame.Word(i)) * Wire.CheckMultiplier;
        return check == BinaryPrimitives.ReadInt32LittleEndian(frame.Bytes[^Wire.CheckBytes..]);
    }

    private void Scan(bool final)
    {
        int at = 0;
        while (_count - at >= 2)
        {
            int length = _pending[at] == Wire.FrameSync ? LengthOf(_pending[at + 1]) : 0;
            bool whole = length <= _count - at;
            if (!whole && !(final && HasFrameAfter(at)))
                break;
            if (length > 0 && whole && IsSound(new Frame(_pending.AsSpan(at, length))))
            {
                Frames++;
                handler(new Frame(_pending.AsSpan(at, length)));
                at += length;
            }
            else
            {
                BadBytes++;
                at++;
            }
        }

        _pending.AsSpan(at, _count - at).CopyTo(_pending);
        _count -= at;
    }

    private bool HasFrameAfter(int start)
    {
        for (int at = start + 1; at < _count - 1; at++)
        {
            int length = _pending[at] == Wire.FrameSync ? LengthOf(_pending[at + 1]) : 0;
            if (length > 0 && length <= _count - at && IsSound(new Frame(_pending.AsSpan(at, length))))
                return true;
        }

        return false;
    }
}
