namespace Actuator.Bench.Board.Peripherals;

/// <summary>An encoder chip on SPI, with the faults of the wires that lead to it.</summary>
internal abstract class SpiEncoder(int mode, int fastestClockHz)
{
    /// <summary>How many more replies are to have one bit flipped.</summary>
    public int BadFrames { get; set; }

    /// <summary>What every byte reads as while the data line is cut.</summary>
    public byte? StuckAt { get; set; }

    /// <summary>Replaces the bytes of one chip-select with the reply.</summary>
    public void Transfer(Span<byte> frame, long counts, int usedMode, double clockHz)
    {
        // On the wrong edge, or too fast, each side samples the other's bit one clock late.
        var late = usedMode != mode || clockHz > fastestClockHz;
        if (late)
            ShiftRight(frame);
        Exchange(frame, counts);
        if (late)
            ShiftRight(frame);
        if (BadFrames > 0)
        {
            BadFrames--;
            // In a long frame the second byte is the top of a count, which the firmware does not use.
            frame[Math.Min(2, frame.Length - 1)] ^= 0x40;
        }

        if (StuckAt is { } level)
            frame.Fill(level);
    }

    /// <summary>Makes the chip report an error in its own way.</summary>
    public abstract void RaiseError(bool persistent);

    protected abstract void Exchange(Span<byte> frame, long counts);

    private static void ShiftRight(Span<byte> frame)
    {
        for (var i = frame.Length - 1; i >= 0; i--)
            frame[i] = (byte)((frame[i] >> 1) | (i > 0 ? frame[i - 1] << 7 : 0));
    }
}
