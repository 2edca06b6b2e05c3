namespace Actuator.Design.Planning.Solver;

/// <summary>
/// Proofs by Lagrangian duality. With any multipliers y ≥ 0, no feasible plan costs less than the minimum of cost + Σ y·row
/// along the dynamics. That function is quadratic, so one Riccati pass finds its minimum or shows that it has none.
/// </summary>
internal sealed class DualBound(Trajectory at)
{
    private readonly double[] _force = at.NewPerRow(), _stiffness = at.NewPerRow();

    /// <summary>A cost that no feasible plan can beat; −∞ if the multipliers give none.</summary>
    public double LowestCost() => Minimum(costWeight: 1, inputMultiplier: 0);

    /// <summary>Without the cost the minimum is at most zero if any plan is feasible.</summary>
    public bool ProvesInfeasible()
    {
        // A little weight on the input limits makes the function strictly convex.
        double worth = Lanes.Dot(at.Multipliers, at.Values), perInput = worth / (at.Problem.Steps * at.Problem.Inputs);
        return worth > 0 && (Minimum(0, 0.5 * perInput) > 1e-3 * worth || Minimum(0, 0.01 * perInput) > 1e-3 * worth);
    }

    // On a band, c + c²/2 ≤ 0 says the same as −2 ≤ c ≤ 0 but is convex, which offsets more of the power rows' concavity.
    private double Minimum(double costWeight, double inputMultiplier)
    {
        double value = costWeight * at.Cost;
        for (int row = 0, i = 0; row < at.Problem.Rows.Length; row++)
        {
            double band = at.Problem.Rows[row].IsBandEdge ? 1 : 0, extra = row < 2 * at.Problem.Inputs ? inputMultiplier : 0;
            for (int end = i + at.Problem.Steps; i < end; i++)
            {
                double multiplier = at.Multipliers[i] + extra, c = at.Values[i];
                value += multiplier * (c + (band * c * c / 2));
                (_force[i], _stiffness[i]) = (multiplier * (1 + (band * c)), multiplier * band);
            }
        }
        at.SetHessian(costWeight, at.Multipliers, _stiffness);
        return at.Newton.Factor() ? value - (at.FindStep(costWeight, _force) / 2) : double.NegativeInfinity;
    }
}
