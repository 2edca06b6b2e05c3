namespace Actuator.Control.Estimation;

/// <summary>
/// How torque becomes motion, and the observer's gains. The observer has no load state on purpose: friction or a blocked shaft
/// then makes it read high in the torque's direction, which is the safe side for the power limit.
/// </summary>
public sealed class MotionModel
{
    /// <summary>The most skipped periods to predict across. Beyond it a prediction is worthless, and could overflow.</summary>
    public const int LongestCoast = 256;

    public int EncoderSign = 1;

    /// <summary>Velocity gained in a period for each step of torque, Q16. Under 2^30.</summary>
    public long Acceleration;

    /// <summary>The share of the torque in flight that arrives in a period, Q8.</summary>
    public int Arrival;

    /// <summary>The share of a new command that arrives in its own period, Q8.</summary>
    public int EarlyArrival;

    /// <summary>The mean time from a sample to its torque, in Q8 periods.</summary>
    public int Delay;

    /// <summary>The position and velocity gains, Q16.</summary>
    public long Alpha;
    public long Beta;

    /// <summary>The largest prediction error that the shaft can cause.</summary>
    public int Gate;

    /// <summary>Turns a velocity into a speed, Q32.</summary>
    public long SpeedPerVelocity;

    /// <summary>The no-load velocity.</summary>
    public long NoLoadVelocity;

    /// <summary>Turns a segment's sum of prediction errors into a load torque, Q24.</summary>
    public long LoadPerMiss;

    /// <summary>The velocity that the estimate lacks for each step of load, Q16.</summary>
    public long DriftPerLoad;

    /// <summary>The same as a speed, Q14. At most 2^14.</summary>
    public int SpeedPerLoad;

    /// <summary>
    /// The velocity gained in each skipped period while the drive holds its torque. The supply's voltage bounds it.
    /// </summary>
    public long CoastingGain(long velocity, int torque, long periods)
    {
        int sign = torque < 0 ? -1 : 1;
        long gained = (torque * sign * Acceleration) >> 16, room = (NoLoadVelocity - (velocity * sign)) / periods;
        return sign * (gained < room ? gained : room > 0 ? room : 0);
    }
}
