using Actuator.Hal;

namespace Actuator.Firmware.Protocol;

/// <summary>
/// Builds a frame a block of four 24-bit words at a time, because a period can afford to pack only about 12 bytes.
/// The check is a multiplicative hash of the words: a CRC would cost more than the packing.
/// </summary>
public sealed class FrameWriter
{
    private const int WordMask = 0xFFFFFF;

    private readonly byte[] _frame;
    private int _length;
    private int _check;

    public FrameWriter(int mostBlocks)
    {
        _frame = new byte[2 + (mostBlocks * Wire.BlockBytes) + Wire.CheckBytes];
        _frame[0] = Wire.FrameSync;
    }

    public void Begin(int kind)
    {
        _frame[1] = (byte)kind;
        _length = 2;
        _check = kind;
    }

    /// <summary>Appends the low 24 bits of each word.</summary>
    public void Append(int a, int b, int c, int d)
    {
        byte[] frame = _frame;
        int at = _length;
        _length = at + Wire.BlockBytes;
        frame[at] = (byte)a;
        frame[at + 1] = (byte)(a >> 8);
        frame[at + 2] = (byte)(a >> 16);
        frame[at + 3] = (byte)b;
        frame[at + 4] = (byte)(b >> 8);
        frame[at + 5] = (byte)(b >> 16);
        frame[at + 6] = (byte)c;
        frame[at + 7] = (byte)(c >> 8);
        frame[at + 8] = (byte)(c >> 16);
        frame[at + 9] = (byte)d;
        frame[at + 10] = (byte)(d >> 8);
        frame[at + 11] = (byte)(d >> 16);
        const int M = Wire.CheckMultiplier;
        _check = (((((((_check + (a & WordMask)) * M) + (b & WordMask)) * M) + (c & WordMask)) * M) + (d & WordMask)) * M;
    }

    /// <summary>Makes a whole frame of one word, which must have no more than 24 bits.</summary>
    public void OneWord(int kind, int word)
    {
        byte[] frame = _frame;
        frame[1] = (byte)kind;
        frame[2] = (byte)word;
        frame[3] = (byte)(word >> 8);
        frame[4] = (byte)(word >> 16);
        _length = 5;
        _check = (kind + word) * Wire.CheckMultiplier;
    }

    /// <summary>Adds the check and sends. If the link has no room, the frame stays as it is.</summary>
    public bool TrySend(Link link, int nowUs)
    {
        byte[] frame = _frame;
        int at = _length;
        int check = _check;
        frame[at] = (byte)check;
        frame[at + 1] = (byte)(check >> 8);
        frame[at + 2] = (byte)(check >> 16);
        frame[at + 3] = (byte)(check >> 24);
        return link.TrySend(frame, at + Wire.CheckBytes, nowUs);
    }
}
