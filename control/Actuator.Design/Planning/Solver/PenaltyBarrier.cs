using System.Runtime.CompilerServices;

namespace Actuator.Design.Planning.Solver;

/// <summary>
/// The slow and sure method. Each row may be broken at a price, smoothed by logarithmic barriers, and Newton's method with a
/// line search descends on the sum. The price rises until no row is broken or the multipliers prove that one must be.
/// </summary>
internal sealed class PenaltyBarrier(Trajectory at, DualBound bound)
{
    private const int MostIterations = 1500, MostIterationsPerBarrier = 200, MostPriceRises = 12;

    private readonly double[] _force = at.NewPerRow(), _stiffness = at.NewPerRow(), _slope = at.NewPerRow();
    private readonly double[] _curve = at.NewPerRow();
    private double _price, _barrier, _shift;

    public int Iterations { get; set; }

    /// <summary>Starts from wherever the trajectory is. Local here means only that global is not yet proved.</summary>
    public PlanStatus Run(double stageCost, CancellationToken cancel)
    {
        (_price, _barrier, _shift) = (100 * stageCost, 0.1 * stageCost, 0);
        Array.Clear(at.Multipliers);
        for (int last = Iterations + MostIterations, rises = 0; rises <= MostPriceRises;)
        {
            bool centred = Minimise(Math.Min(last, Iterations + MostIterationsPerBarrier), cancel);
            if (at.Violation > Tolerances.Feasibility)
            {
                if (bound.ProvesInfeasible())
                    return PlanStatus.Infeasible;
                (_price, rises) = (10 * _price, rises + 1);
            }
            else if (_barrier * _force.Length <= 10 * Tolerances.Optimality * at.Cost)
            {
                return centred ? PlanStatus.Local : PlanStatus.Feasible;
            }
            else
            {
                _barrier /= 5;
            }
            if (Iterations >= last)
                break;
        }
        return at.Violation <= Tolerances.Feasibility ? PlanStatus.Feasible : PlanStatus.NotFound;
    }

    private bool Minimise(int lastIteration, CancellationToken cancel)
    {
        for (; Iterations < lastIteration; Iterations++)
        {
            cancel.ThrowIfCancellationRequested();
            Linearise();
            at.SetHessian(1, at.Multipliers, _stiffness);
            bool convex = at.Newton.Factor();
            if (!convex && !FactorStiffened())
                return false;
            double fall = at.FindStep(1, _force);
            Array.Clear(_slope);
            Array.Clear(_curve);
            at.AddSlopes(_slope);
            at.AddCurves(1, _curve);
            bool centred = convex && fall <= Math.Max(0.1 * _barrier, 1e-13 * at.Cost);
            double fraction = LineSearch(convex ? 1 : 1024);
            UpdateMultipliers();
            at.Move(fraction);
            if (!convex && fall < _barrier)
                LeaveSaddle();
            else if (centred || fraction == 0)
                return centred;
        }
        return false;
    }

    // An idle or a twinned axis can sit exactly on a saddle. A small push in no particular direction tips it off.
    private void LeaveSaddle()
    {
        var random = new Random(Iterations);
        int inputRows = 2 * at.Problem.Inputs * at.Problem.Steps;
        for (int i = 0; i < _force.Length; i++)
            _force[i] = i < inputRows ? _barrier * (random.NextDouble() - 0.5) : 0;
        at.Move(Math.Sqrt(0.1 * _barrier / at.FindStep(0, _force)));
    }

    // Where the problem curves downwards, the least stiffening that makes it convex lets the step follow that curve.
    private bool FactorStiffened()
    {
        double added = 0;
        for (_shift = Math.Max(_shift / 4, 1e-3 * _barrier); _shift < 1e6 * _price; _shift *= 4)
        {
            at.Stiffen(_shift - added);
            added = _shift;
            if (at.Newton.Factor())
                return true;
        }
        _shift = 0;
        return false;
    }

    // With c + s − t = 0, the slack s and the excess t that minimise price·t − barrier·log(s t).
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Slack, double Excess) Split(double value)
    {
        double width = _barrier / _price, half = Math.Abs(value) / 2;
        double large = half + Math.Sqrt((half * half) + (width * width)), small = width * width / large;
        return value < 0 ? (width + large, width + small) : (width + small, width + large);
    }

    // The multipliers keep their own estimate, which after a cut in the barrier predicts far better than the force does.
    [MethodImpl(Lanes.Hot)]
    private void Linearise()
    {
        (double[] values, double[] multipliers) = (at.Values, at.Multipliers);
        for (int i = 0; i < values.Length; i++)
        {
            (double slack, double excess) = Split(values[i]);
            _force[i] = _barrier / slack;
            if (multipliers[i] == 0)
                multipliers[i] = _force[i];
            double spare = Math.Max(_price - multipliers[i], 0.1 * _barrier / excess);
            _stiffness[i] = 1 / ((slack / multipliers[i]) + (excess / spare));
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void UpdateMultipliers()
    {
        double[] multipliers = at.Multipliers;
        for (int i = 0; i < multipliers.Length; i++)
        {
            double room = Math.Max(0, _price - multipliers[i]), estimate = _force[i] + (_stiffness[i] * _slope[i]);
            multipliers[i] =
                Math.Clamp(estimate, 0.1 * Math.Min(multipliers[i], _force[i]), Math.Max(multipliers[i], _price - (0.1 * room)));
        }
    }

    // Backs off until the merit is still falling at the end of the step. Slopes, unlike merits, survive rounding near the end.
    private double LineSearch(double longest)
    {
        (double slope, double curve) = at.CostAlongStep();
        bool Falls(double fraction) => slope + (2 * curve * fraction) + PenaltySlope(fraction) <= 0;
        double fraction = 1;
        while (!Falls(fraction))
        {
            fraction *= fraction == 1 ? 0.9 : 0.6;
            if (fraction < 1e-12)
                return 0;
        }
        while (fraction >= 1 && fraction < longest && Falls(2 * fraction))
            fraction *= 2;
        return fraction;
    }

    [MethodImpl(Lanes.Hot)]
    private double PenaltySlope(double fraction)
    {
        double[] values = at.Values;
        double sum = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double bend = fraction * _curve[i];
            sum += (_slope[i] + (2 * bend)) / Split(values[i] + (fraction * (_slope[i] + bend))).Slack;
        }
        return _barrier * sum;
    }
}
