namespace Actuator.Control.Laws;

/// <summary>The PID's gains in one mode. The derivative acts on the measurement.</summary>
public sealed class PidGains
{
    /// <summary>With errors under 2^39 and velocities under 2^31, these keep the loop's sum under 2^63.</summary>
    public const long MaxKp = 1L << 23;
    public const long MaxKd = 1L << 29;
    public const long MaxKi = 1L << 23;

    /// <summary>Ki has this many more fraction bits than the others, because it is the gain of only one segment.</summary>
    public const int KiShift = 4;

    public long Kp;
    public long Ki;
    public long Kd;

    /// <summary><see cref="Kd"/> when the reference's velocity is fed forward, and otherwise zero.</summary>
    public long RateGain;
}
