namespace Actuator.Design.Clf;

/// <summary>
/// Minimises Σ weightᵢ (uᵢ − baselineᵢ)² + penalty · slack², where slope·u + offset ≤ slack, within the torque and power limits.
/// Given a price on the slack and one on power, each joint's best torque is a clamped quotient. The first price is found exactly,
/// and the second by a fixed number of halvings, so the time is bounded and the result is always within the limits.
/// </summary>
/// <param name="drives">One for each joint.</param>
/// <param name="sharedBudgetW">Bounds the total in place of the drives' own shares. Null is static allocation.</param>
/// <param name="weights">The diagonal of Φ.</param>
/// <param name="penalty">The paper's cₛ.</param>
internal sealed class ClfProgram(JointDrive[] drives, double? sharedBudgetW, double[] weights, double penalty)
{
    private const double UnlimitedNm = 1e12, LowestPrice = 1e-30, HighestPrice = 1e60;

    private readonly Joint[] _joints = new Joint[drives.Length];
    private double _offset;

    public void Solve(
        ReadOnlySpan<double> baseline,
        ReadOnlySpan<double> slope,
        double offset,
        ReadOnlySpan<double> velocity,
        Span<double> torque)
    {
        _offset = offset;
        for (int i = 0; i < _joints.Length; i++)
        {
            JointDrive drive = sharedBudgetW is null ? drives[i] : drives[i] with { BudgetW = double.PositiveInfinity };
            _joints[i] = new Joint
            {
                Baseline = baseline[i],
                Slope = slope[i],
                Speed = velocity[i],
                Low = drive.Limit(-UnlimitedNm, velocity[i]),
                High = drive.Limit(UnlimitedNm, velocity[i]),
            };
        }

        double freeW = SolveAtPrice(0);
        if (sharedBudgetW is double budgetW && freeW > budgetW)
            MeetBudget(budgetW, freeW);
        for (int i = 0; i < _joints.Length; i++)
            torque[i] = _joints[i].Torque;
    }

    // Positive doubles order like their bits, so halving the bits narrows the exponent and then the digits.
    private void MeetBudget(double budgetW, double overW)
    {
        double underW = 0;
        foreach (ref Joint joint in _joints.AsSpan())
            joint.Over = joint.Torque;
        long cheap = BitConverter.DoubleToInt64Bits(LowestPrice), dear = BitConverter.DoubleToInt64Bits(HighestPrice);
        while (dear - cheap > 1 && overW - underW > 1e-7 * budgetW)
        {
            long middle = cheap + ((dear - cheap) / 2);
            double powerW = SolveAtPrice(BitConverter.Int64BitsToDouble(middle));
            bool over = !(powerW <= budgetW);
            (cheap, overW, dear, underW) = over ? (middle, powerW, dear, underW) : (cheap, overW, middle, powerW);
            foreach (ref Joint joint in _joints.AsSpan())
                (over ? ref joint.Over : ref joint.Under) = joint.Torque;
        }

        // Power is convex in torque, so this blend of the two sides is within the budget.
        double blend = (budgetW - underW) / (overW - underW);
        foreach (ref Joint joint in _joints.AsSpan())
            joint.Torque = Math.Clamp(joint.Under + (blend * (joint.Over - joint.Under)), joint.Low, joint.High);
    }

    // Leaves the best torques for this price of power in the joints, and returns what they draw.
    private double SolveAtPrice(double powerPrice)
    {
        for (int i = 0; i < _joints.Length; i++)
        {
            ref Joint joint = ref _joints[i];
            double softness = 0.5 / (weights[i] + (powerPrice * drives[i].LossWPerNm2));
            joint.Free = ((2 * weights[i] * joint.Baseline) - (powerPrice * joint.Speed)) * softness;
            joint.Give = joint.Slope * softness;
        }
        Shortfall(SlackPrice());
        double powerW = 0;
        for (int i = 0; i < _joints.Length; i++)
            powerW += drives[i].PowerW(_joints[i].Torque, _joints[i].Speed);
        return powerW;
    }

    // The shortfall falls with the price, in straight pieces that join where a torque meets a limit.
    private double SlackPrice()
    {
        double low = 0, atLow = Shortfall(0);
        if (atLow <= 0)
            return 0;
        double high = 4 * penalty * atLow, atHigh = Shortfall(high);
        if (atHigh >= 0)
            return 0; // The shortfall is only rounding, and interpolating would divide by zero.
        for (int corner = 0; corner < 2 * _joints.Length; corner++)
        {
            ref Joint joint = ref _joints[corner / 2];
            double price = (joint.Free - (corner % 2 == 0 ? joint.Low : joint.High)) / joint.Give;
            if (!(price > low && price < high))
                continue;
            double shortfall = Shortfall(price);
            (low, atLow, high, atHigh) = shortfall > 0 ? (price, shortfall, high, atHigh) : (low, atLow, price, shortfall);
        }
        return low + ((high - low) * (atLow / (atLow - atHigh)));
    }

    // How far the condition is missed, beyond the slack that this price buys.
    private double Shortfall(double slackPrice)
    {
        double shortfall = _offset - (slackPrice / (2 * penalty));
        foreach (ref Joint joint in _joints.AsSpan())
        {
            joint.Torque = double.ClampNative(joint.Free - (slackPrice * joint.Give), joint.Low, joint.High);
            shortfall += joint.Slope * joint.Torque;
        }
        return shortfall;
    }

    private struct Joint
    {
        public double Baseline, Slope, Speed, Low, High;

        // The torque is Free − slack price · Give, clamped.
        public double Free, Give, Torque;

        // The nearest torques found on each side of the budget.
        public double Over, Under;
    }
}
