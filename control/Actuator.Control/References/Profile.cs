namespace Actuator.Control.References;

/// <summary>
/// Moves to a target within a speed and an acceleration, from any state. A jog is a move to the end of travel, and a stop is a
/// move at no speed. It waits for a shaft that falls behind, so that a jam stores no distance to make up in a lunge.
/// </summary>
/// <param name="torquePerCurve">The torque that accelerates the inertia, in the format of the feed-forward.</param>
/// <param name="stillVelocity">A velocity that cannot be told from rest.</param>
public sealed class Profile(long torquePerCurve, long stillVelocity) : Path(stillVelocity)
{
    private const int SegmentShift = 3;

    public long Target;
    public long MaxVelocity;

    /// <summary>At least 1.</summary>
    public long MaxCurve = 1;

    public void Aim(long target, long maxVelocity, long maxSlip)
    {
        Target = target;
        MaxVelocity = maxVelocity;
        MaxSlip = maxSlip;
        Spent = false;
    }

    [Stage("reference")]
    public override long Advance(ref long position, ref long rate, long measured, int nowUs)
    {
        long distance = position - measured - rate, limit = MaxSlip;
        if (distance > limit)
            position -= distance - limit;
        else if (-distance > limit)
            position -= distance + limit;

        // Work as if the target were ahead. Velocities are under 2^30, so their squares fit.
        distance = Target - position;
        long mirror = distance >> 63, toward = (rate ^ mirror) - mirror, curve = (MaxVelocity - toward) >> SegmentShift;
        distance = (distance ^ mirror) - mirror;
        limit = MaxCurve;
        curve = curve > limit ? limit : curve < -limit ? -limit : curve;

        // Brake if, from the velocity at the end of this segment, there would be no room to stop.
        measured = toward + (curve << SegmentShift);
        if ((int)measured >= 0 && ((toward + measured) << 2) + ((measured * (measured + limit) / limit) >> 1) >= distance)
        {
            // From rest, one segment of acceleration and the stop after it take 68 curves. Anything nearer must count as there.
            if (toward <= limit << 4 && distance <= limit * 68)
            {
                Spent = true;
                End = position = Target;
                return Feedforward = rate = 0;
            }

            curve = (int)toward < 0 ? limit : -(toward * (toward + limit) / (distance + distance + limit));
            curve = curve < -limit ? -limit : curve;
        }
        else if ((int)(curve | MaxVelocity) == 0)
        {
            Spent = true;
            End = position;
            return Feedforward = rate = 0;
        }

        Feedforward = (curve = (curve ^ mirror) - mirror) * torquePerCurve;
        return curve;
    }
}
