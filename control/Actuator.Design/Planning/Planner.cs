using Actuator.Design.Planning.Solver;

namespace Actuator.Design.Planning;

/// <summary>Finds the cheapest torques for a <see cref="PlanProblem"/>, from any start and as often as asked.</summary>
internal sealed class Planner
{
    private readonly PlanProblem _problem;
    private readonly HeldDynamics _model;
    private readonly StageSolver _solver;
    private bool _hasPlan;

    public Planner(PlanProblem problem)
    {
        (_problem, _model) = (problem, new HeldDynamics(problem));
        _solver = new StageSolver(new Transcription(problem, _model).Build());
    }

    /// <summary>Plans from scratch. Without velocities the start is at rest.</summary>
    public Plan Solve(
        IReadOnlyList<double> positionRad, IReadOnlyList<double>? velocityRadS = null, CancellationToken cancel = default) =>
        Solve([.. positionRad, .. velocityRadS ?? new double[positionRad.Count]], elapsedSteps: null, cancel);

    /// <summary>Plans again one step after the last call, from the state (q, q̇) reached, starting from the last plan.</summary>
    public Plan Replan(IReadOnlyList<double> state, CancellationToken cancel = default) =>
        Solve([.. state], _hasPlan ? 1 : null, cancel);

    private Plan Solve(double[] state, int? elapsedSteps, CancellationToken cancel)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(state.Length, 2 * _model.Joints);
        for (int i = 0; i < state.Length; i++)
            state[i] -= _model.Origin[_model.Inputs + i];
        _hasPlan = false;
        PlanStatus status = _solver.Solve(state, elapsedSteps, cancel);
        Trajectory solution = _solver.Solution, proof = solution;
        double lowestCost = _solver.LowestCost;
        if (status == PlanStatus.NotFound || (status is PlanStatus.Local or PlanStatus.Feasible && elapsedSteps is null))
        {
            // Without the power rows the problem is convex, so it still gives a bound or a proof where they spoil one.
            StageRow[] linearRows = [.. solution.Problem.Rows.Where(row => row.Form.IsLinear)];
            var relaxed = new StageSolver(solution.Problem with { Rows = linearRows });
            if (relaxed.Solve(state, null, cancel) == PlanStatus.Infeasible && status == PlanStatus.NotFound)
                (status, proof) = (PlanStatus.Infeasible, relaxed.Solution);
            lowestCost = Math.Min(solution.Cost, Math.Max(lowestCost, relaxed.LowestCost));
        }
        double[][] lanes = [.. solution.Z.Select((lane, j) => Restored(lane, j))];
        var plan = new Plan(_problem, status, lanes[.._model.Inputs], lanes[_model.Inputs..])
        {
            Iterations = _solver.Iterations,
            Excess = solution.Violation,
            OptimalityGap = solution.Cost - lowestCost,
            Conflict = status is PlanStatus.Infeasible or PlanStatus.NotFound ? Conflict(proof) : [],
        };
        _hasPlan = plan.IsFeasible;
        return plan;
    }

    private double[] Restored(double[] lane, int variable)
    {
        double[] values = new double[variable < _model.Inputs ? _problem.Steps : _problem.Steps + 1];
        Array.Fill(values, _model.Origin[variable]);
        Lanes.Add(values, 1, lane);
        return values;
    }

    // The rows that carry the proof's weight are the ones that cannot all hold.
    private static string[] Conflict(Trajectory solution)
    {
        double heaviest = Lanes.Peak(solution.Multipliers);
        return [.. solution.Problem.Rows
            .Select((row, index) => (row.Name, Weight: Lanes.Peak(solution.Of(solution.Multipliers, index))))
            .Where(row => row.Weight > 1e-3 * heaviest)
            .OrderByDescending(row => row.Weight)
            .Select(row => row.Name)
            .Distinct()];
    }
}
