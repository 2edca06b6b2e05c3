using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Firmware.Supervision;

namespace Actuator.Host;

/// <summary>Turns telemetry frames into samples. A frame stands alone, but for the wraps of its clock.</summary>
internal sealed class TelemetryDecoder(Units units, BoardClock clock)
{
    private const int PositionHighShift = 22;
    private const double TorqueSteps = 1024, PowerSteps = 2048;

    private readonly Sample[] _samples = new Sample[Wire.MostSamples];
    private long? _expectedUs;

    public BoardStatus Status { get; } = new(units);

    /// <summary>
    /// The time missing before the last frame: 0 if it followed its predecessor. Negative after a restart of the board.
    /// </summary>
    public double GapS { get; private set; }

    /// <summary>The value nearest to <paramref name="near"/> whose low 24 bits are the word's.</summary>
    public static long Unwrap(int word, long near) => near + ((word - (int)near) << 8 >> 8);

    /// <summary>The samples are valid until the next call.</summary>
    public ReadOnlySpan<Sample> Decode(Frame frame)
    {
        int flags = frame.Word(1);
        long firstUs = clock.Unwrap(frame.Word(0) | (flags << 24));
        GapS = (firstUs - (_expectedUs ?? firstUs)) * 1e-6;
        _expectedUs = firstUs + (Wire.FramePeriods * units.PeriodUs);
        Status.TimeS = firstUs * 1e-6;
        Status.Fault = (Fault)((flags >> 8) & 63);
        Status.State = (State)((flags >> 14) & 3);
        Status.Mode = (Mode)((flags >> 16) & 15);
        Status[(Register)(flags >> 20)] = frame.SignedWord(3);

        int count = frame.Kind - Wire.TelemetryFrame;
        long near = (long)frame.SignedWord(2) << PositionHighShift;
        for (int i = 0, word = 4; i < count; i++, word += 4)
        {
            long position = Unwrap(frame.Word(word), near);
            _samples[i] = new Sample(
                (firstUs + (i * units.PeriodUs * Wire.FramePeriods / count)) * 1e-6,
                position / units.CountsPerRad,
                Unwrap(frame.Word(word + 1), position) / units.CountsPerRad,
                (frame.SignedWord(word + 2) >> 8) * units.NoLoadRadS / Scale.Unit,
                (frame.SignedWord(word + 3) >> 13) * units.FullTorqueNm / TorqueSteps,
                (frame.Word(word + 3) << 19 >> 19) * units.FullPowerW / PowerSteps,
                frame.Word(word + 2) & Limiter.Mask);
        }

        return _samples.AsSpan(0, count);
    }
}

/// <summary>Extends the board's 32-bit microseconds, which wrap every 72 minutes, to a time that does not.</summary>
internal sealed class BoardClock
{
    private long? _lastUs;

    public long Unwrap(int timeUs) => (_lastUs = _lastUs is long last ? last + (timeUs - (int)last) : (uint)timeUs).Value;
}
