namespace Actuator.Control.Limits;

/// <summary>
/// Limits torque u so that u·(v + r·u) ≤ p, within the drive's current and voltage and the supply's ability to sink.
/// Slow code works out the speeds at which each limit takes over, so that a period evaluates only one of them.
/// </summary>
public sealed class PowerLimit
{
    /// <summary>A budget above this (Q28) can never bind: it is twice what the drive draws at full current and voltage.</summary>
    public const int MaxBudget = 1 << 29;

    private const int Never = 1 << 30;

    private readonly PowerModel _model;
    private readonly int _lead;
    private readonly int _noLoad;
    private int _forwardMargin;
    private int _reverseMargin;
    private int _cap;
    private int _budget;
    private int _lossBudget;
    private int _rootGuess;
    private int _powerKnee;
    private int _voltageKnee;
    private int _regeneration;
    private int _regenerationKnee = -Never;

    /// <summary>A torque that the limit allows at rest. It is at most 7% under the largest.</summary>
    public int StandstillTorque;

    public PowerLimit(PowerModel model)
    {
        _model = model;
        _lead = model.Lead;
        // The margin guards the supply. It is no reason to stop short of the no-load speed.
        _noLoad = Scale.Unit + model.Margin;
        AllowForLoad(0);
        Cut();
    }

    /// <summary>Returns the limited torque as a command (see <see cref="Limiter"/>).</summary>
    /// <param name="demand">The torque that the law asks for, Q14, of any size.</param>
    /// <param name="speed">The estimated speed.</param>
    /// <param name="inFlight">Torque commanded but not yet felt by the shaft, in Q14 torque periods.</param>
    [Stage("limit")]
    public int Apply(long demand, int speed, int inFlight)
    {
        // From here on, speed is a bound on the speed in the torque's direction while the torque acts.
        int sign = (int)(demand >> 63);
        if (sign == 0)
        {
            sign = 1;
            speed += _forwardMargin;
        }
        else
        {
            demand = -demand;
            inFlight = -inFlight;
            speed = _reverseMargin - speed;
        }

        // inFlight is under 2^18 and _lead under 2^13.
        if (inFlight > 0)
            speed += (inFlight * _lead) >> Scale.UnitShift;

        int ceiling;
        if (speed > _voltageKnee)
        {
            ceiling = VoltageCeiling(speed);
        }
        else if (speed <= _powerKnee)
        {
            ceiling = _cap;
        }
        else if (speed < 0)
        {
            ceiling = BrakingCeiling(speed);
        }
        else
        {
            // u = p / (v/2 + sqrt(v²/4 + r·p)). Newton's method never falls below a root, so u errs on the safe side:
            // by under 0.2% after two steps from this guess. v is under 2^15 here and r·p under 2^30.
            int square = ((speed * speed) >> 2) + _lossBudget;
            int root = (speed >> 1) + _rootGuess;
            root = (root + (square / root)) >> 1;
            ceiling = ((_budget / (((speed + root + (square / root)) >> 1) + 2)) << Limiter.Shift) | Limiter.Power;
        }

        if (demand <= ceiling >> Limiter.Shift)
            ceiling = (int)demand << Limiter.Shift;
        if (speed < _regenerationKnee)
            ceiling = LimitRegeneration(ceiling, speed, inFlight);
        return sign > 0 ? ceiling : ((ceiling & Limiter.Mask) << 1) - ceiling;
    }

    /// <summary>Takes effect in the next period.</summary>
    /// <param name="budget">p, from 0 to <see cref="MaxBudget"/>.</param>
    /// <param name="capCommand">The largest torque at any speed, and what to report when it acts.</param>
    public void SetBudget(int budget, int capCommand)
    {
        int cap = capCommand >> Limiter.Shift;
        PowerModel model = _model;
        int loss = model.Loss;
        int drop = model.Drop;
        int noLoad = _noLoad;
        int powerKnee = Never;
        if (model.Kind == LimitKind.Approx)
        {
            if (budget >> Scale.UnitShift < cap)
                cap = budget >> Scale.UnitShift;
        }
        else if (cap > 0)
        {
            powerKnee = (budget / cap) - ((loss * cap) >> Scale.UnitShift) - 1;
        }

        // Past this torque's speed the voltage limit is the tighter one, even with the worst loss.
        int crossing = budget / (loss > drop ? noLoad + loss - drop : noLoad);
        _voltageKnee = noLoad - ((drop * (crossing < cap ? crossing : cap)) >> Scale.UnitShift);
        _powerKnee = powerKnee;
        _cap = (cap << Limiter.Shift) | (capCommand & Limiter.Mask);
        _budget = budget;
        int root = _rootGuess = RoughRoot(_lossBudget = (loss * ((budget >> Scale.UnitShift) + 1)) + 1);
        int standstill = budget / (root + model.Margin);
        StandstillTorque = standstill < cap ? standstill : cap;
    }

    /// <summary>Allows no torque at all until the next <see cref="SetBudget"/>.</summary>
    public void Cut()
    {
        _powerKnee = _voltageKnee = Never;
        _cap = 0;
    }

    /// <summary>Limits the power that braking returns, in Q28. At <see cref="MaxBudget"/> there is no limit.</summary>
    public void SetRegeneration(int power)
    {
        _regeneration = power;
        _regenerationKnee = power >= MaxBudget ? -Never : _model.BrakingMargin - (power >> Scale.UnitShift);
    }

    /// <summary>A load that the model lacks makes the estimate lag in the load's direction.</summary>
    /// <param name="load">The torque that the outside world applies, under 2^16 in size.</param>
    public void AllowForLoad(int load)
    {
        PowerModel model = _model;
        int extra = (load * model.LoadMargin) >> Scale.UnitShift;
        int margin = model.Margin;
        _forwardMargin = extra > 0 ? margin + extra : margin;
        _reverseMargin = extra < 0 ? margin - extra : margin;
    }

    /// <summary>A square root that is at most 7% high: enough for a first guess.</summary>
    private static int RoughRoot(int square)
    {
        int bits = square >= 1 << 15 ? 8 : 0;
        if (square >> (bits + bits) >= 1 << 7)
            bits += 4;
        if (square >> (bits + bits) >= 1 << 3)
            bits += 2;
        if (square >> (bits + bits) >= 2)
            bits++;
        return (((1 << bits) + (square >> bits)) >> 1) + 1;
    }

    // The drive would saturate by itself, but then the observer and the integrator would not know.
    private int VoltageCeiling(int speed)
    {
        int headroom = _noLoad - speed;
        return headroom <= 0 ? Limiter.Voltage : (((headroom << Scale.UnitShift) / _model.Drop) << Limiter.Shift) | Limiter.Voltage;
    }

    // Braking draws power when the loss exceeds what the shaft gives back: u = (sqrt(v²/4 + r·p) - v/2) / r.
    // This form does not cancel, but needs the root from below. The knee keeps -v within r, so under 2^15.
    private int BrakingCeiling(int speed)
    {
        int loss = _model.Loss;
        int square = ((speed * speed) >> 2) + _lossBudget;
        int root = _rootGuess - (speed >> 1);
        root = (root + (square / root)) >> 1;
        root = (square - loss - 1) / (((root + (square / root)) >> 1) + 1);
        return ((((root + (-speed >> 1)) << Scale.UnitShift) / (loss + 1)) << Limiter.Shift) | Limiter.Power;
    }

    private int LimitRegeneration(int command, int speed, int inFlight)
    {
        PowerModel model = _model;
        int torque = command >> Limiter.Shift;
        // The bound on the speed with the torque becomes a bound on the speed against it.
        int backEmf = (model.Margin << 1) + (((inFlight < 0 ? -inFlight : inFlight) * _lead) >> Scale.UnitShift) - speed;
        int net = backEmf - ((torque * model.LeastLoss) >> Scale.UnitShift);
        // The windings absorb some of the shaft's power. If not enough, count on none: that is safe at every lower torque.
        bool fits = net <= 0 || torque <= _regeneration / net;
        return fits ? command : ((_regeneration / backEmf) << Limiter.Shift) | Limiter.Regeneration;
    }
}
