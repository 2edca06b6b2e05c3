namespace Actuator.Control.Estimation;

/// <summary>
/// An alpha-beta filter driven by the commanded torque. It has no load state on purpose: friction or a blocked shaft then
/// makes it read high in the torque's direction, which is the safe side for the power limit.
/// </summary>
/// <remarks>The caller keeps the state and gains in locals, because an argument costs a third as much as a field.</remarks>
public static class Observer
{
    /// <summary>Advances one period and returns the measured multi-turn position.</summary>
    /// <param name="position">The filtered position.</param>
    /// <param name="velocity">The estimated velocity.</param>
    /// <param name="missSum">Accumulates the prediction errors, which measure the load.</param>
    /// <param name="sample">The encoder's Q16 count, which wraps at 32 bits. It is odd if the encoder flagged it.</param>
    /// <param name="gained">The velocity that the model gained during the period.</param>
    /// <param name="alpha">The position gain, Q16.</param>
    /// <param name="beta">The velocity gain, Q16.</param>
    /// <param name="gate">The largest prediction error that the shaft can cause.</param>
    /// <param name="glitches">Counts the samples that were not believed.</param>
    [Stage("observer")]
    public static long Step(
        ref long position, ref long velocity, ref long missSum, int sample, long gained, long alpha, long beta, int gate, Glitches glitches)
    {
        long predicted = position + velocity + (gained >> 1);

        // Unwrapping against the prediction means that no run of bad samples can lose a wrap.
        int miss = sample - (int)predicted;
        if (miss > gate || miss < -gate || (sample & 1) != 0)
        {
            if (glitches.Adopt(sample))
            {
                velocity = 0;
                return position = predicted + miss;
            }

            miss = 0;
        }

        // The miss has 32 bits and the gains 17.
        long wideMiss = miss;
        position = predicted + ((wideMiss * alpha) >> 16);
        velocity += gained + ((wideMiss * beta) >> 16);
        missSum += wideMiss;
        return predicted + wideMiss;
    }

    /// <summary>Predicts across skipped periods, through which the drive held its torque.</summary>
    public static void Coast(ref long position, ref long velocity, long gained, int periods)
    {
        // Beyond this a prediction is worthless, and its square could overflow.
        long span = periods < 256 ? periods : 256;
        position += (span * velocity) + ((span * span * gained) >> 1);
        velocity += span * gained;
    }
}
