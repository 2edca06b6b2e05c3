namespace Actuator.Control.Estimation;

/// <summary>Tells a stray bad encoder sample, which the observer rides through, from a burst or a lasting jump.</summary>
public sealed class Glitches
{
    public const int Burst = 3;

    public int Total;

    /// <summary>Bad samples not yet forgiven. The supervisor lowers it as time passes.</summary>
    public int Recent;

    /// <summary>The encoder itself flagged the last bad sample.</summary>
    public bool Flagged;

    /// <summary>
    /// The loop has torque. It would chase a count that has jumped, so it coasts on its model until the drive is off.
    /// </summary>
    public bool Driving;

    /// <summary>Counts a bad sample. True if the count has moved for good, so that the observer must start from it.</summary>
    public bool Adopt(bool flagged)
    {
        Total++;
        Flagged = flagged;
        if (Recent < 2 * Burst)
            Recent++;
        return !Driving && Recent >= Burst && !Flagged;
    }
}
