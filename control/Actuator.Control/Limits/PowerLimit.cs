namespace Actuator.Control.Limits;

/// <summary>
/// The torque envelope: the drive's current and voltage, u·(v + r·u) ≤ p, and the supply's ability to sink. This works out the
/// speeds at which each limit takes over, and the loop applies them. A change holds once the loop has been told of it.
/// </summary>
public sealed class PowerLimit
{
    /// <summary>A budget above this (Q28) can never bind: it is twice what the drive draws at full current and voltage.</summary>
    public const int MaxBudget = 1 << 29;

    /// <summary>A speed that is never reached.</summary>
    public const int Never = 1 << 30;

    private readonly int _margin;
    private readonly int _crossingSpeed;

    public readonly PowerModel Model;

    /// <summary>The margin guards the supply. It is no reason to stop short of the no-load speed, so this includes it.</summary>
    public readonly int NoLoad;

    public int ForwardMargin;
    public int ReverseMargin;
    public int Cap;
    public int CapLimiter;

    /// <summary>p, r·p, and three quarters of its root: added to v/2, the best guess at sqrt(v²/4 + r·p).</summary>
    public int Budget;
    public int LossBudget;
    public int RootGuess;

    /// <summary>The most power that braking may return.</summary>
    public int Regeneration;

    /// <summary>
    /// Above the first speed power limits torque, and above the second, voltage. Below the third, regeneration may.
    /// </summary>
    public int PowerKnee;
    public int VoltageKnee;
    public int RegenerationKnee = -Never;

    public PowerLimit(PowerModel model)
    {
        Model = model;
        _margin = model.Margin;
        NoLoad = Scale.Unit + model.Margin;
        _crossingSpeed = model.Loss > model.Drop ? NoLoad + model.Loss - model.Drop : NoLoad;
        AllowForLoad(0);
        Cut();
    }

    /// <summary>
    /// The first half of a change of budget, which is too dear for one period. <see cref="FindKnees"/> must follow.
    /// </summary>
    /// <param name="budget">p, from 0 to <see cref="MaxBudget"/>.</param>
    /// <param name="cap">The largest torque at any speed.</param>
    public void SetBudget(int budget, int cap)
    {
        PowerModel model = Model;
        Budget = budget;
        int square = LossBudget = (int)(((long)budget * model.Loss) >> Scale.UnitShift);
        budget >>= Scale.UnitShift;
        Cap = model.Kind == LimitKind.Approx && budget < cap ? budget : cap;

        // Half the number of bits, and then one step of Newton's method from that power of two, which is at most 7% high.
        int bits = square >= 1 << 15 ? 8 : 0;
        if (square >> (bits + bits) >= 1 << 7)
            bits += 4;
        if (square >> (bits + bits) >= 1 << 3)
            bits += 2;
        if (square >> (bits + bits) >= 2)
            bits++;
        RootGuess = ((((1 << bits) + (square >> bits)) * 3) >> 3) + 2;
    }

    /// <summary>The second half of a change of budget.</summary>
    /// <param name="capLimiter">What to report when the cap acts.</param>
    public void FindKnees(int capLimiter)
    {
        PowerModel model = Model;
        int budget = Budget, cap = Cap;
        CapLimiter = capLimiter;
        PowerKnee = cap == 0 || model.Kind == LimitKind.Approx
            ? Never
            : (budget / cap) - ((model.Loss * cap) >> Scale.UnitShift) - 1;

        // From this torque down the voltage limit is the tighter one, even with the worst loss.
        budget /= _crossingSpeed;
        VoltageKnee = NoLoad - ((model.Drop * (budget < cap ? budget : cap)) >> Scale.UnitShift);
    }

    /// <summary>Allows no torque at all until the next change of budget.</summary>
    public void Cut()
    {
        PowerKnee = VoltageKnee = Never;
        Cap = 0;
    }

    /// <summary>A torque that the limit allows at rest. It is at most 7% under the largest.</summary>
    public int StandstillTorque()
    {
        int byPower = Budget / ((RootGuess * 4 / 3) + _margin + 1);
        return byPower < Cap ? byPower : Cap;
    }

    /// <summary>Limits the power that braking returns, in Q28. At <see cref="MaxBudget"/> there is no limit.</summary>
    public void SetRegeneration(int power)
    {
        Regeneration = power;
        RegenerationKnee = power >= MaxBudget ? -Never : Model.BrakingMargin - (power >> Scale.UnitShift);
    }

    /// <summary>A load that the model lacks makes the estimate lag in the load's direction.</summary>
    /// <param name="load">The torque that the outside world applies, under 2^16 in size.</param>
    public void AllowForLoad(int load)
    {
        int extra = (load * Model.LoadMargin) >> Scale.UnitShift;
        ForwardMargin = extra > 0 ? _margin + extra : _margin;
        ReverseMargin = extra < 0 ? _margin - extra : _margin;
    }
}
