namespace Actuator.Control.Laws;

/// <summary>The constants of <see cref="TimeOptimal"/>.</summary>
public sealed class TimeOptimalGains
{
    /// <summary>The least braking torque that a plan assumes, even if the load leaves less.</summary>
    public const int MinBrake = Scale.Unit / 128;

    /// <summary>The gains of the linear zone, in the formats of <see cref="Pid"/>.</summary>
    public long Kp;
    public long Kd;

    /// <summary>The velocity error for each step of torque on the braking curve, Q16.</summary>
    public long Softness;

    /// <summary>The share of the torque that braking plans on, Q14. The rest is for corrections and tolerances.</summary>
    public int BrakeShare;

    /// <summary>The most braking torque that a plan assumes.</summary>
    public int MaxBrake;

    /// <summary>The time constant of the linear zone, in Q8 periods.</summary>
    public long LinearPeriods;

    /// <summary>A velocity that the linear zone always covers, which keeps the curve's divisor above zero.</summary>
    public long LeastLinear;

    /// <summary>The distance that the linear zone and the delay add to a stop, over the deceleration, Q8.</summary>
    public long OffsetPerDeceleration;

    /// <summary>G: the most that velocity times deceleration may be, Q32.</summary>
    public long Regeneration;

    /// <summary>The error inside which the quiet hold may take over.</summary>
    public long HoldBand;
}
