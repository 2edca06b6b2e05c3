using Actuator.Design.Linear;
using Actuator.Design.Simulation;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Regions;

/// <summary>A second opinion on a certificate, from W alone and without the solver.</summary>
/// <param name="VertexDecayPerS">The slowest decay of √V at any vertex, by eigenvalues, apart from the frozen directions.</param>
/// <param name="LargestBound">The largest share of a demand's or a speed's bound that the ellipsoid uses.</param>
/// <param name="EigenvaluesPass">The decay is as asked, V is level along the frozen directions, and the bounds hold.</param>
/// <param name="Runs">Simulations of the nonlinear loop that start on the boundary.</param>
/// <param name="LimitedRuns">How many of them met the limit.</param>
/// <param name="SimulatedDecayPerS">The slowest decay of √V at any step of any run.</param>
/// <param name="SimulationPasses">V fell at every step, and ended lower than it began.</param>
internal sealed record RegionCheck(
    double VertexDecayPerS,
    double LargestBound,
    bool EigenvaluesPass,
    int Runs,
    int LimitedRuns,
    double SimulatedDecayPerS,
    bool SimulationPasses)
{
    private const int RandomStarts = 200, MostSteps = 2000, Seed = 1;
    private const double StepTimesRate = 0.1;

    public bool Passed => EigenvaluesPass && SimulationPasses;

    public static RegionCheck Of(Region region, CancellationToken cancel = default)
    {
        Matrix<double> root = region.W!.Cholesky().Factor;
        (double decay, bool level) = VertexDecay(region, root);
        double bound = region.Problem.Bounds(region.Gamma).EnumerateRows().Max(region.Reach);

        var dynamics = new LoopDynamics(region.Problem.Loop);
        double stepS = StepTimesRate / region.Problem.Loop.FastestRatePerS;
        int steps = (int)Math.Min(MostSteps, 3 / (region.Problem.Loop.SlowestDecayPerS * stepS));
        double[][] toBall = root.Inverse().ToRowArrays();
        var runs = BoundaryPoints(region, root).Select(start => Run(dynamics, toBall, start, stepS, steps, cancel)).ToArray();
        return new RegionCheck(
            decay,
            bound,
            decay > region.Problem.DecayPerS && level && bound <= 1,
            runs.Length,
            runs.Count(run => run.Limited),
            runs.Min(run => run.DecayPerS),
            runs.All(run => run.DecayPerS > 0 && run.FinalV < 1));
    }

    // Where the ellipsoid is the unit ball, the eigenvalues of −(A + Aᵀ)/2 are the decay rates of √V.
    private static (double DecayPerS, bool Level) VertexDecay(Region region, Matrix<double> root)
    {
        (double slowest, bool level) = (double.PositiveInfinity, true);
        foreach (Vertex vertex in region.Problem.Vertices(region.Gamma))
        {
            Matrix<double> a = root.Solve((vertex.Drift + (vertex.Input * region.Problem.Loop.Controller.Gain)) * root);
            double[] rates = [.. ((a + a.Transpose()) / -2).Evd(Symmetricity.Symmetric).D.Diagonal().Order()];
            level &= rates.Take(vertex.Frozen).All(rate => Math.Abs(rate) <= 1e-9 * a.FrobeniusNorm());
            slowest = Math.Min(slowest, rates[vertex.Frozen]);
        }
        return (slowest, level);
    }

    /// <summary>Where each demand, speed and power is largest, and then points spread at random.</summary>
    private static IEnumerable<double[]> BoundaryPoints(Region region, Matrix<double> root)
    {
        var normal = new Normal(new Random(Seed));
        Vector<double>[] extremes = [.. (region.Problem.Bounds(region.Gamma) * root).NormalizeRows(2).EnumerateRows()];
        return extremes.Concat(extremes.Zip(extremes.Skip(extremes.Length / 2), (demand, speed) => demand + speed))
            .Where(direction => direction.L2Norm() > 0)
            .Concat(Enumerable.Range(0, RandomStarts).Select(_ => CreateVector.Random<double>(root.RowCount, normal)))
            .Select(direction => (root * direction.Normalize(2)).ToArray());
    }

    private static (double DecayPerS, double FinalV, bool Limited) Run(
        LoopDynamics dynamics, double[][] toBall, double[] state, double stepS, int steps, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        var integrator = new RungeKutta(state.Length, (_, at, slope) => dynamics.Rate(at, slope));
        double[] rate = new double[state.Length];
        (double slowest, double v, bool limited) = (double.PositiveInfinity, 1, false);
        for (int step = 0; step <= steps; step++)
        {
            dynamics.Rate(state, rate);
            v = Product(toBall, state, state);
            slowest = Math.Min(slowest, -Product(toBall, state, rate) / v);
            limited |= dynamics.Limited != 0;
            integrator.Step(state, 0, stepS);
        }
        return (slowest, v, limited);
    }

    /// <summary>aᵀ W⁻¹ b.</summary>
    private static double Product(double[][] toBall, double[] a, double[] b)
    {
        double sum = 0;
        foreach (double[] row in toBall)
            sum += LoopDynamics.Dot(row, a) * LoopDynamics.Dot(row, b);
        return sum;
    }
}
