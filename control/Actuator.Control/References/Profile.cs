namespace Actuator.Control.References;

/// <summary>
/// Moves to a target within a speed and an acceleration, from any state. A jog is a move to the end of travel, and a stop is a
/// move at no speed. It waits for a shaft that falls behind, so that a jam stores no distance to make up in a lunge.
/// </summary>
/// <param name="torquePerCurve">The torque that accelerates the inertia, in the format of the feed-forward.</param>
public sealed class Profile(long torquePerCurve) : Reference
{
    // Half of a segment is 4 periods, and half of its square is 32.
    private const int SegmentShift = 3;

    public long Target;
    public long MaxVelocity;

    /// <summary>At least 1.</summary>
    public long MaxCurve = 1;

    /// <summary>The most that the reference leads or trails the shaft.</summary>
    public long MaxSlip;

    /// <summary>The distance given up since the shaft last kept up.</summary>
    public long Slipped;

    /// <summary>The state at the start of the next segment.</summary>
    public long NextPosition;
    public long NextVelocity;

    public override bool Advance(long measured, int startUs)
    {
        long velocity = NextVelocity;
        long position = Position = NextPosition;

        // Work as if the target were ahead. Velocities are under 2^30, so their squares fit.
        long ahead = Target - position;
        long mirror = ahead >> 63;
        ahead = (ahead ^ mirror) - mirror;
        long toward = (velocity ^ mirror) - mirror;
        long limit = MaxCurve;
        long curve = MaxVelocity;
        // A stop has ended when no speed is wanted and next to none is left.
        if (curve == 0 && toward < 1 << SegmentShift && toward > -(1 << SegmentShift))
            return false;
        curve = (curve - toward) >> SegmentShift;
        curve = curve > limit ? limit : curve < -limit ? -limit : curve;
        long end = toward + (curve << SegmentShift);
        if (end >> 63 == 0 && ((toward + end) << 2) + ((end * end / limit) >> 1) >= ahead)
        {
            if (ahead <= limit << 6 && toward <= limit << 4)
            {
                Position = Target;
                return false;
            }

            curve = toward * toward / (ahead + ahead + 1);
            curve = toward >> 63 != 0 ? limit : curve > limit ? -limit : -curve;
        }

        curve = (curve ^ mirror) - mirror;
        Rate = velocity + (curve >> 1);
        Curve = curve;
        Feedforward = curve * torquePerCurve;
        NextPosition = position + (velocity << SegmentShift) + (curve << 5);
        NextVelocity = velocity + (curve << SegmentShift);
        return true;
    }

    /// <summary>Starts from a state, with one segment in a straight line.</summary>
    public Profile Resume(long position, long velocity)
    {
        Position = position;
        NextPosition = position + (velocity << SegmentShift);
        NextVelocity = Rate = velocity;
        Curve = Feedforward = 0;
        return this;
    }

    public override void Skip(int periods) => NextPosition += NextVelocity * periods;

    /// <summary>Gives up the distance by which the error exceeds <see cref="MaxSlip"/>.</summary>
    public void WaitFor(long error)
    {
        long limit = MaxSlip;
        if (error > limit || error < -limit)
        {
            error -= error > limit ? limit : -limit;
            NextPosition -= error;
            Slipped += error;
        }
        else
        {
            Slipped = 0;
        }
    }
}
