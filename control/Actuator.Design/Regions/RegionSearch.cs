using System.Globalization;
using Actuator.Design.Lmi;

namespace Actuator.Design.Regions;

/// <summary>The largest certified ellipsoid, and gains that enlarge it.</summary>
internal static class RegionSearch
{
    public const double LeastGamma = 1e-3, LargestGamma = 0.999;

    private const int GammaSteps = 12, MostRounds = 40;
    private const double WorthAnotherRound = 2e-3;

    // The best gains sit on the edge of the decay constraint, so they are designed a little inside it before rounding.
    private const double DesignMargin = 1.005;
    private const int GainDigits = 5;

    /// <summary>For the given gains, at the given γ or at the best one.</summary>
    public static Region Largest(RegionProblem problem, double? gamma, CancellationToken cancel = default) =>
        IsStable(problem) && problem.Loop.SlowestDecayPerS > problem.DecayPerS
            ? Solve(problem, fastestPoleRadS: null, gamma, cancel)
            : new Region(problem, gamma ?? LargestGamma, LmiStatus.Infeasible, null);

    /// <summary>Poles within rounding of the imaginary axis do not count as stable.</summary>
    public static bool IsStable(RegionProblem problem) => problem.Loop.SlowestDecayPerS > 1e-10 * problem.Loop.FastestRatePerS;

    /// <summary>
    /// Alternates between the gains with W, which is convex for a fixed γ and fixed rest points of the frozen loop, and those
    /// two. No round loses volume, so it ends at a local optimum. The starting loop must be stable.
    /// </summary>
    public static Region Design(Region start, double fastestPoleRadS, double? gamma, CancellationToken cancel = default)
    {
        RegionProblem problem = start.Problem;
        RegionProblem current = Approach(problem with { DecayPerS = problem.DecayPerS * DesignMargin }, fastestPoleRadS, cancel);
        Region best = Solve(current, fastestPoleRadS, gamma, cancel);
        for (int round = 0; round < MostRounds && best.W is not null; round++)
        {
            Region next = Solve(best.Problem, fastestPoleRadS, best.Gamma, cancel);
            if (gamma is null && next.LogDetW < best.LogDetW + WorthAnotherRound)
                next = Solve(best.Problem, fastestPoleRadS, null, cancel);
            if (next.LogDetW < best.LogDetW + WorthAnotherRound)
                break;
            best = next;
        }

        if (start.Problem.Loop.FastestPoleRadS > fastestPoleRadS)
            start = start with { Status = LmiStatus.Infeasible, W = null };
        if (best.W is null)
            return start;

        // The certificate is found afresh for the gains as they will be written down.
        RegionProblem rounded = problem.WithGain(best.Problem.Loop.Controller.Gain.Map(Round));
        Region[] candidates = [start, Largest(rounded, best.Gamma, cancel), Largest(rounded, gamma, cancel)];
        return candidates.MaxBy(region => region.LogDetW)!;
    }

    /// <summary>The convex step is accurate only near the present gains, so a much faster decay is reached in stages.</summary>
    private static RegionProblem Approach(RegionProblem problem, double fastestPoleRadS, CancellationToken cancel)
    {
        for (double decay = 2 * problem.Loop.SlowestDecayPerS; decay < problem.DecayPerS; decay *= 2)
        {
            Region stage = Solve(problem with { DecayPerS = decay }, fastestPoleRadS, LargestGamma, cancel);
            if (stage.W is not null)
                problem = problem.WithGain(stage.Problem.Loop.Controller.Gain);
        }
        return problem;
    }

    private static double Round(double gain) =>
        double.Parse(gain.ToString($"G{GainDigits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private static Region Solve(RegionProblem problem, double? fastestPoleRadS, double? gamma, CancellationToken cancel)
    {
        var lmi = new RegionLmi(problem, fastestPoleRadS);
        if (gamma is double given)
            return lmi.Solve(given, cancel);

        // A larger γ asks less of the loop, so if the largest is infeasible then all are.
        Region mildest = lmi.Solve(LargestGamma, cancel);
        if (mildest.Status == LmiStatus.Infeasible)
            return mildest;
        Region At(double logGamma) => lmi.Solve(Math.Exp(logGamma), cancel);
        Region peak = Search.Peak(At, region => region.LogDetW, Math.Log(LeastGamma), Math.Log(LargestGamma), GammaSteps);
        return peak.LogDetW > mildest.LogDetW ? peak : mildest;
    }
}
