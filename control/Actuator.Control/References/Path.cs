namespace Actuator.Control.References;

/// <summary>A reference that the shaft is meant to keep up with, and whose velocity is fed forward.</summary>
/// <param name="stillVelocity">A velocity that cannot be told from rest.</param>
public abstract class Path(long stillVelocity) : Reference
{
    /// <summary>Starts from the shaft's own motion.</summary>
    public override void Begin(ref long position, ref long rate, long measured, long velocity)
    {
        Feedforward = 0;
        if (velocity > stillVelocity || -velocity > stillVelocity)
        {
            position = measured + (rate = velocity);
            return;
        }

        // At rest, keep a small error: it is what holds a load.
        rate = 0;
        if (position - measured > MaxSlip || measured - position > MaxSlip)
            position = measured;
    }
}
