namespace Actuator.Firmware.Protocol;

/// <summary>
/// Builds a frame of 24-bit words over several periods, because one can afford to pack only about 12 bytes.
/// The check is a multiplicative hash of the words: a CRC would cost more than the packing.
/// </summary>
public class FrameWriter
{
    protected const int WordMask = 0xFFFFFF;
    protected const int Multiplier = Wire.CheckMultiplier;

    public readonly byte[] Bytes;

    protected int Length;
    protected int Check;

    public FrameWriter(int mostBlocks)
    {
        Bytes = new byte[2 + (mostBlocks * Wire.BlockBytes) + Wire.CheckBytes];
        Bytes[0] = Wire.FrameSync;
    }

    /// <summary>Starts a frame with its first block. Fixed places are a fifth cheaper to fill than running ones.</summary>
    public void Start(int kind, int a, int b, int c, int d)
    {
        byte[] frame = Bytes;
        frame[1] = (byte)kind;
        frame[2] = (byte)a;
        frame[3] = (byte)(a >> 8);
        frame[4] = (byte)(a >> 16);
        frame[5] = (byte)b;
        frame[6] = (byte)(b >> 8);
        frame[7] = (byte)(b >> 16);
        frame[8] = (byte)c;
        frame[9] = (byte)(c >> 8);
        frame[10] = (byte)(c >> 16);
        frame[11] = (byte)d;
        frame[12] = (byte)(d >> 8);
        frame[13] = (byte)(d >> 16);
        Length = 2 + Wire.BlockBytes;
        Check = (((((((kind + (a & WordMask)) * Multiplier) + (b & WordMask)) * Multiplier) + (c & WordMask)) * Multiplier)
            + (d & WordMask)) * Multiplier;
    }

    /// <summary>Starts an empty frame.</summary>
    public void Start(int kind)
    {
        Bytes[1] = (byte)kind;
        Length = 2;
        Check = kind;
    }

    /// <summary>Appends the low 24 bits of two words.</summary>
    public void Append(int a, int b)
    {
        byte[] frame = Bytes;
        int at = Length;
        Length = at + 6;
        frame[at] = (byte)a;
        frame[at + 1] = (byte)(a >> 8);
        frame[at + 2] = (byte)(a >> 16);
        frame[at + 3] = (byte)b;
        frame[at + 4] = (byte)(b >> 8);
        frame[at + 5] = (byte)(b >> 16);
        Check = (((Check + (a & WordMask)) * Multiplier) + (b & WordMask)) * Multiplier;
    }

    /// <summary>Adds the check, and returns the frame's length. It may be called again.</summary>
    public int Close()
    {
        byte[] frame = Bytes;
        int at = Length;
        int check = Check;
        frame[at] = (byte)check;
        frame[at + 1] = (byte)(check >> 8);
        frame[at + 2] = (byte)(check >> 16);
        frame[at + 3] = (byte)(check >> 24);
        return at + Wire.CheckBytes;
    }
}
