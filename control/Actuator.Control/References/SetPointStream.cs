namespace Actuator.Control.References;

/// <summary>
/// Follows timed set-points from the host, and carries on along the last one until the next arrives. Their times make the
/// reference independent of when the link delivers them.
/// </summary>
/// <param name="periodUs">The loop's period.</param>
/// <param name="timeoutUs">How long a set-point lasts. Under 2^10 periods.</param>
public sealed class SetPointStream(int periodUs, int timeoutUs) : Reference
{
    private long _position;
    private long _velocity;
    private int _timeUs;

    /// <param name="position">Where to be at <paramref name="timeUs"/>.</param>
    /// <param name="velocity">The velocity then.</param>
    /// <param name="timeUs">The board's time.</param>
    /// <param name="continues">The previous set-point belongs to the same stream, so the two give an acceleration.</param>
    public void Set(long position, long velocity, int timeUs, bool continues)
    {
        int periods = (timeUs - _timeUs) / periodUs;
        Curve = continues && periods >= Scale.SegmentPeriods ? (velocity - _velocity) / periods : 0;
        _position = position;
        _velocity = velocity;
        _timeUs = timeUs;
    }

    public override bool Advance(long measured, int startUs)
    {
        int ageUs = startUs - _timeUs;
        if (ageUs > timeoutUs)
            return false;

        // The age is in Q8 periods, under 2^18, and a velocity is under 2^31.
        long age = (ageUs << 8) / periodUs;
        long gained = (Curve * age) >> 8;
        long velocity = _velocity;
        Position = _position + (((velocity + (gained >> 1)) * age) >> 8);
        Rate = velocity + gained;
        return true;
    }
}
