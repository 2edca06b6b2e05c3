namespace Actuator.Control.Laws;

/// <summary>Turns the error into a torque demand, which the limiter then cuts to size.</summary>
public abstract class Law
{
    /// <summary>Returns a Q14 torque of any size.</summary>
    /// <param name="error">Reference minus position, at most a little over <see cref="Scale.MaxError"/>.</param>
    /// <param name="velocity">The observer's velocity, under 2^31.</param>
    /// <param name="rate">The reference's velocity.</param>
    /// <param name="inFlight">Torque commanded but not yet felt by the shaft, in Q14 torque periods.</param>
    public abstract long Demand(long error, long velocity, long rate, int inFlight);
}
