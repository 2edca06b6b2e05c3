namespace Actuator.Control.Estimation;

/// <summary>How torque becomes motion, and the observer's gains.</summary>
public sealed class MotionModel
{
    /// <summary>Velocity gained in a period for each step of torque, Q16. Under 2^30.</summary>
    public long Acceleration;

    /// <summary>The share of the torque in flight that arrives in a period, Q8.</summary>
    public int Arrival;

    /// <summary>The share of a new command that arrives in its own period, Q8.</summary>
    public int EarlyArrival;

    /// <summary>The mean time from a sample to its torque, in Q8 periods.</summary>
    public int Delay;

    public long Alpha;
    public long Beta;
    public int Gate;

    /// <summary>Turns a velocity into a speed, Q32.</summary>
    public long SpeedPerVelocity;

    /// <summary>The no-load velocity.</summary>
    public long NoLoadVelocity;

    /// <summary>Turns a segment's sum of prediction errors into a load torque, Q24.</summary>
    public long LoadPerMiss;

    /// <summary>The velocity that the estimate lacks for each step of load, Q16.</summary>
    public long DriftPerLoad;
}
