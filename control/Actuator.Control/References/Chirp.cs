namespace Actuator.Control.References;

/// <summary>A sine whose frequency changes linearly with time. Each segment is the parabola through three points of it.</summary>
public sealed class Chirp : Reference
{
    /// <summary>A twentieth of the loop's rate, in Q32 turns a period. Above it the parabolas no longer follow a sine.</summary>
    public const int MaxFrequency = 214748365;

    /// <summary>In Q8 counts.</summary>
    public const int MaxAmplitude = 1 << 28;

    private const int TableSize = 4096;
    private const int PhaseShift = 36;

    private static readonly short[] SineQ14 = BuildSine();

    private long _amplitude;
    private long _frequency;
    private long _sweep;
    private long _elapsed;
    private long _periods;
    private long _startSine;

    public long Centre;

    /// <param name="amplitude">In Q8 counts.</param>
    /// <param name="from">The first frequency, in Q32 turns a period.</param>
    /// <param name="to">The last frequency.</param>
    /// <param name="periods">The length, at least 1.</param>
    public void Start(int amplitude, int from, int to, int periods)
    {
        _amplitude = amplitude;
        _frequency = (long)from << 16;
        _sweep = ((long)(to - from) << 15) / periods;
        _periods = periods;
        _elapsed = _startSine = 0;
    }

    public override bool Advance(long measured, int startUs)
    {
        long time = _elapsed;
        if (time >= _periods)
        {
            Position = Centre;
            return false;
        }

        _elapsed = time + Scale.SegmentPeriods;
        long middle = Sine(time + (Scale.SegmentPeriods / 2));
        long end = Sine(time + Scale.SegmentPeriods);
        long start = _startSine;
        _startSine = end;

        // Q8 counts times a Q14 sine is Q22. The second difference spans 4 periods, so it is 16 curves.
        long amplitude = _amplitude;
        long curve = ((start - middle - middle + end) * amplitude) >> 10;
        Position = Centre + ((start * amplitude) >> 6);
        Rate = (((middle - start) * amplitude) >> 8) - curve - (curve >> 1);
        Curve = curve;
        return true;
    }

    /// <summary>Stands still for one segment, which delays the rest of the sweep.</summary>
    public Chirp Pause()
    {
        Position = Centre + ((_startSine * _amplitude) >> 6);
        Rate = Curve = 0;
        return this;
    }

    public override void Skip(int periods)
    {
        _elapsed += periods;
        _startSine = Sine(_elapsed);
    }

    // Rotates a Q30 vector through a quarter turn, as the core library has no sine. Entries sit mid-step, so that
    // truncating a phase rounds it.
    private static short[] BuildSine()
    {
        const long StepCos = 1073740561, StepSin = 1647099;
        short[] table = new short[TableSize];
        long cos = 1073741508, sin = 823550;
        for (int i = 0; i < TableSize / 4; i++)
        {
            int value = (int)((sin + (1 << 15)) >> 16);
            table[i] = table[(TableSize / 2) - 1 - i] = (short)value;
            table[(TableSize / 2) + i] = table[TableSize - 1 - i] = (short)-value;
            long next = ((sin * StepCos) + (cos * StepSin)) >> 30;
            cos = ((cos * StepCos) - (sin * StepSin)) >> 30;
            sin = next;
        }

        return table;
    }

    // The phase is in Q48 turns, and may wrap.
    private long Sine(long time) => SineQ14[(int)((time * (_frequency + (time * _sweep))) >> PhaseShift) & (TableSize - 1)];
}
