using System;
using Actuator.Hal;

namespace Actuator.Firmware.Protocol;

/// <summary>
/// Finds commands in the byte stream. They all have one length, so after noise it slides a window along until the CRC holds,
/// and loses no command that arrived whole.
/// </summary>
public sealed class CommandReader
{
    // The sync byte is a constant, and the last four bytes are the CRC.
    private const int CheckedBytes = Wire.CommandBytes - 5;

    private readonly int[] _crcByPlace = Crc32.ByPlace;
    private readonly int _crcOfSync;
    private int _filled;
    private bool _refused;

    /// <summary>The command, once <see cref="Verify"/> has passed it.</summary>
    public readonly byte[] Window = new byte[Wire.CommandBytes];

    /// <summary>The CRC of the last command that passed.</summary>
    public int Crc;

    public int BadBytes;

    public CommandReader()
    {
        Window[0] = Wire.CommandSync;
        _crcOfSync = Crc32.Of(Window, CheckedBytes + 1);
    }

    /// <summary>
    /// Reads what has arrived, or drops a few bytes of noise. True when the window is full and starts with a sync byte.
    /// </summary>
    public bool Fill(Link link)
    {
        byte[] window = Window;
        int filled = _filled;
        if (_refused)
        {
            int start = filled < 2 || window[1] == Wire.CommandSync ? 1 : filled < 3 || window[2] == Wire.CommandSync ? 2
                : filled < 4 || window[3] == Wire.CommandSync ? 3 : 4;
            Array.Copy(window, start, window, 0, _filled = filled -= start);
            BadBytes += start;
            _refused = filled > 0 && window[0] != Wire.CommandSync;
            return false;
        }

        _filled = filled += link.Read(window, filled, Wire.CommandBytes - filled);
        if (window[0] == Wire.CommandSync)
            return filled == Wire.CommandBytes;
        _refused = filled > 0;
        return false;
    }

    /// <summary>Checks the full window. The next <see cref="Fill"/> moves on, whatever the result.</summary>
    public bool Verify()
    {
        byte[] w = Window;
        int[] t = _crcByPlace;
        int crc = _crcOfSync ^ t[0xA00 + w[1]] ^ t[0x900 + w[2]] ^ t[0x800 + w[3]] ^ t[0x700 + w[4]] ^ t[0x600 + w[5]]
            ^ t[0x500 + w[6]] ^ t[0x400 + w[7]] ^ t[0x300 + w[8]] ^ t[0x200 + w[9]] ^ t[0x100 + w[10]] ^ t[w[11]];
        if (crc != BitConverter.ToInt32(w, CheckedBytes + 1))
        {
            _refused = true;
            return false;
        }

        Crc = crc;
        _filled = 0;
        return true;
    }
}
