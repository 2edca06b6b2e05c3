using Actuator.Control.Limits;

namespace Actuator.Control.Laws;

/// <summary>
/// Conditional integration: frozen whenever any limiter acts. That alone still winds up against a blocked shaft with an
/// error too small to saturate, so the integral gains only so much while the shaft is stuck, and never holds more than the load
/// that the observer sees.
/// </summary>
public sealed class Integrator
{
    // Noise in the load estimate must not eat into an integral that is holding a real load.
    private const int LeastSlack = Scale.Unit / 32;

    // Enough to break a shaft free of its friction, and too little for a lunge when a jam gives way.
    private const long MostWhileStuck = (long)(Scale.Unit / 8) << Scale.GainShift;

    // Twice the segments between two calls of Restrain, as a power of two.
    private const int RestrainShift = 6;

    private int _slack;
    private long _step;
    private long _stuckStep;
    private long _stuckSum;
    private long _lastSum;

    /// <summary>A torque shifted left by <see cref="Scale.GainShift"/>.</summary>
    public long Sum;

    /// <summary>Integrates one segment and returns <see cref="Sum"/>.</summary>
    /// <param name="step">The error times <see cref="PidGains.Ki"/>.</param>
    /// <param name="commands">The segment's commands, or-ed together.</param>
    /// <param name="torque">The last torque.</param>
    /// <param name="load">The torque that the outside world applies.</param>
    public long Update(long step, int commands, int torque, int load)
    {
        long sum = Sum;

        // A wrong inertia shows as a load while the shaft accelerates, so trust the estimate less during and after a move.
        int slack = (_slack * 3) >> 2;
        torque = (torque - (int)(sum >> Scale.GainShift)) >> 1;
        _slack = slack = torque > slack ? torque : -torque > slack ? -torque : slack;
        if ((commands & Limiter.Mask) == 0)
            sum += (_step = step) >> PidGains.KiShift;

        // Only a load that opposes the integral is a reason for it.
        torque = (int)(sum >> Scale.GainShift);
        if (torque > (slack += LeastSlack) && torque + load > slack)
            sum = (long)(load < 0 ? slack - load : slack) << Scale.GainShift;
        else if (-torque > slack && -torque - load > slack)
            sum = (long)(load > 0 ? -slack - load : -slack) << Scale.GainShift;
        return Sum = sum;
    }

    /// <summary>Call every 32 segments. Bounds what the integral gains while that does nothing to the error.</summary>
    public void Restrain()
    {
        long sum = Sum, step = _step, drift = step - _stuckStep, rise = sum - _lastSum;

        // A sixteenth of the step, and so also what a segment adds to the sum.
        long band = (step < 0 ? -step : step) >> PidGains.KiShift;
        _lastSum = sum;

        // A sum that changed faster than this error can change it was set anew, or has taken up a load meanwhile.
        if (drift > band || -drift > band || (rise < 0 ? -rise : rise) >> RestrainShift > band)
        {
            _stuckStep = step;
            _stuckSum = sum;
        }
        else if ((rise = sum - _stuckSum) > MostWhileStuck || -rise > MostWhileStuck)
        {
            Sum = _lastSum = sum - rise + (rise < 0 ? -MostWhileStuck : MostWhileStuck);
        }
    }
}
