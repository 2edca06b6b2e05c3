namespace Actuator.Design.Lmi;

internal enum LmiStatus
{
    Optimal,

    /// <summary>No point satisfies every inequality with a margin of <see cref="MaxDetSolver.LeastMargin"/>.</summary>
    Infeasible,

    /// <summary>Rounding, or an unbounded problem, stopped the method. If there is a point, it is still feasible.</summary>
    Stalled,
}

/// <summary>A strictly feasible point if one was found, and a bound on how far its log det is below the best.</summary>
internal sealed record LmiSolution(LmiStatus Status, double[]? X, double Gap);

/// <summary>Maximises log det G(x) subject to Fⱼ(x) ≻ 0, by following the central path of the logarithmic barrier.</summary>
/// <remarks>The caller scales the problem so that entries are of order 1.</remarks>
internal static class MaxDetSolver
{
    public const double LeastMargin = 1e-9;

    private const double Growth = 8;

    public static LmiSolution Solve(
        MatrixInequality objective, IReadOnlyList<MatrixInequality> constraints, double gap, CancellationToken cancel = default)
    {
        LmiSolution best = FindInside([objective, .. constraints], cancel);
        if (best.X is null)
            return best;

        // At the centre for weight t, the best log det is at most (rows of all constraints) / t higher.
        double[] x = [.. best.X];
        double rows = constraints.Sum(block => block.Size);
        for (double weight = 1; best.Gap > gap; weight *= Growth)
        {
            var barrier = new Barrier(new double[x.Length], [(objective, weight), .. constraints.Select(block => (block, 1.0))]);
            if (!barrier.Centre(x, _ => false, cancel))
                return new LmiSolution(LmiStatus.Stalled, x, best.Gap);
            best = new LmiSolution(LmiStatus.Optimal, x, rows / weight);
        }
        return best;
    }

    /// <summary>Minimises the shift s in Fⱼ(x) + s I ≻ 0, until it is negative or proves that it cannot be.</summary>
    private static LmiSolution FindInside(MatrixInequality[] blocks, CancellationToken cancel)
    {
        (MatrixInequality, double)[] shifted = [.. blocks.Select(block => (block.Shifted(), 1.0))];
        double[] origin = new double[blocks[0].Unknowns];
        double[] point = [.. origin, 1 + blocks.Max(block => block.SafeShift)];
        double rows = blocks.Sum(block => block.Size);
        for (double weight = rows; ; weight *= Growth)
        {
            bool centred = new Barrier([.. origin, weight], shifted).Centre(point, at => at[^1] < 0, cancel);
            if (point[^1] < 0)
                return new LmiSolution(LmiStatus.Stalled, point[..^1], double.PositiveInfinity);
            if (!centred)
                return new LmiSolution(LmiStatus.Stalled, null, double.PositiveInfinity);

            // A centre that is only approximate widens the bound on the least shift, by well under 2.
            if (point[^1] - (2 * rows / weight) > -LeastMargin)
                return new LmiSolution(LmiStatus.Infeasible, null, double.PositiveInfinity);
        }
    }
}
