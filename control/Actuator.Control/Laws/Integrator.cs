using Actuator.Control.Limits;

namespace Actuator.Control.Laws;

/// <summary>
/// Conditional integration: frozen whenever any limiter acts. That alone still winds up against a blocked shaft with an
/// error too small to saturate, so the integral also never holds more than the load that the observer sees.
/// </summary>
public sealed class Integrator
{
    /// <summary>With errors under 2^39 the product stays under 2^62.</summary>
    public const long MaxGain = 1L << 23;

    /// <summary>The gain has this many more fraction bits than the others, because it acts for only one segment.</summary>
    public const int ExtraShift = 4;

    // Noise in the load estimate must not eat into an integral that is holding a real load.
    private const int LeastSlack = Scale.Unit / 32;

    private int _slack;

    public long Gain;

    /// <summary>A torque shifted left by <see cref="Scale.GainShift"/>.</summary>
    public long Sum;

    /// <summary>Integrates one segment and returns <see cref="Sum"/>.</summary>
    /// <param name="error">Reference minus position.</param>
    /// <param name="commands">The segment's commands, or-ed together.</param>
    /// <param name="torque">The last torque.</param>
    /// <param name="load">The torque that the outside world applies.</param>
    public long Update(long error, int commands, int torque, int load)
    {
        long sum = Sum;
        torque -= (int)(sum >> Scale.GainShift);
        if ((commands & Limiter.Mask) == 0)
            sum += (error * Gain) >> ExtraShift;

        // A wrong inertia shows as a load while the shaft accelerates, so trust the estimate less during and after a move.
        int slack = _slack - (_slack >> 2);
        torque = (torque < 0 ? -torque : torque) >> 1;
        _slack = slack = torque > slack ? torque : slack;
        slack += LeastSlack;

        long highest = (long)(load < 0 ? slack - load : slack) << Scale.GainShift;
        long lowest = (long)(load > 0 ? -slack - load : -slack) << Scale.GainShift;
        return Sum = sum > highest ? highest : sum < lowest ? lowest : sum;
    }
}
