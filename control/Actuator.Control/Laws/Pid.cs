namespace Actuator.Control.Laws;

/// <summary>
/// The fast part of the PID, with the derivative on the measurement. The <see cref="Integrator"/> and the feed-forward
/// terms change slowly, and arrive through <see cref="Bias"/>.
/// </summary>
public sealed class Pid : Law
{
    /// <summary>With errors under 2^39 and velocities under 2^31, these keep the sum under 2^63.</summary>
    public const long MaxKp = 1L << 23;
    public const long MaxKd = 1L << 29;

    public long Kp;
    public long Kd;

    /// <summary><see cref="Kd"/> when the reference's velocity is fed forward, and otherwise zero.</summary>
    public long RateGain;

    /// <summary>A torque shifted left by <see cref="Scale.GainShift"/>.</summary>
    public long Bias;

    [Stage("law")]
    public override long Demand(long error, long velocity, long rate, int inFlight) =>
        ((error * Kp) - (velocity * Kd) + (rate * RateGain) + Bias) >> Scale.GainShift;
}
