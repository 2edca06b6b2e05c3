namespace Actuator.Control.References;

/// <summary>
/// Follows timed set-points from the host, and carries on along the last one until the next arrives. Their times make the
/// reference independent of when the link delivers them.
/// </summary>
/// <param name="periodUs">The loop's period.</param>
/// <param name="timeoutUs">How long a set-point lasts. Under 2^10 periods.</param>
/// <param name="noLoadVelocity">The most that carrying on may add to a velocity.</param>
/// <param name="stillVelocity">A velocity that cannot be told from rest.</param>
public sealed class SetPointStream(int periodUs, int timeoutUs, long noLoadVelocity, long stillVelocity) : Path(stillVelocity)
{
    private long _position;
    private long _velocity;
    private long _curve;
    private long _torque;
    private int _timeUs;

    /// <summary>Takes the next set-point.</summary>
    /// <param name="position">Where to be at <paramref name="timeUs"/>.</param>
    /// <param name="velocity">The velocity then.</param>
    /// <param name="torque">The torque to feed forward.</param>
    /// <param name="timeUs">The board's time.</param>
    /// <param name="continues">The previous set-point belongs to the same stream, so the two give an acceleration.</param>
    public void Set(long position, long velocity, int torque, int timeUs, bool continues)
    {
        int periods = (timeUs - _timeUs) / periodUs;
        _curve = continues && periods >= Scale.SegmentPeriods ? (velocity - _velocity) / periods : 0;
        _position = position;
        _velocity = velocity;
        _timeUs = timeUs;
        _torque = (long)torque << Scale.GainShift;
    }

    [Stage("reference")]
    public override long Advance(ref long position, ref long rate, long measured, int nowUs)
    {
        int ageUs = nowUs + periodUs - _timeUs;
        if (ageUs > timeoutUs)
        {
            // Coast until the stop begins.
            Spent = true;
            return Feedforward = 0;
        }

        // The age is in Q8 periods, under 2^18, and the velocity under 2^30.
        long age = (ageUs << 8) / periodUs, gained = (_curve * age) >> 8;
        if (gained > noLoadVelocity || -gained > noLoadVelocity)
            gained = _curve = 0;
        Feedforward = _torque;
        position = WithinReach(_position + (((_velocity + (gained >> 1)) * age) >> 8), measured);
        rate = _velocity + gained;
        return _curve;
    }
}
