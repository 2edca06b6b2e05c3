using System.Diagnostics;
using Actuator.Design.Planning.Solver;

namespace Actuator.Design.Planning;

/// <summary>A closed-loop run on the model: at every step, plan over the whole horizon and apply the first torque.</summary>
/// <param name="Applied">What was applied, with the worst status of any plan. It ends early at a step that has no plan.</param>
/// <param name="SolveMs">The time that each plan took. The first is from scratch, and the rest start warm.</param>
internal sealed record RecedingHorizon(Plan Applied, IReadOnlyList<double> SolveMs)
{
    public static RecedingHorizon Run(
        PlanProblem problem, IReadOnlyList<double> startState, int steps, CancellationToken cancel = default)
    {
        var planner = new Planner(problem);
        double[][] torques = Lanes.New(problem.Actuators.Count, steps), states = Lanes.New(startState.Count, steps + 1);
        var applied = new Plan(problem, PlanStatus.Global, torques, states);
        var times = new List<double>();
        Store(states, 0, startState);
        for (int k = 0; k < steps && applied.IsFeasible; k++)
        {
            long started = Stopwatch.GetTimestamp();
            Plan plan = planner.Replan(applied.StateAt(k), cancel);
            times.Add(Stopwatch.GetElapsedTime(started).TotalMilliseconds);
            Store(torques, k, Array.ConvertAll(plan.TorqueNm, lane => lane[0]));
            Store(states, k + 1, plan.StateAt(1));
            applied = applied with
            {
                Status = plan.Status > applied.Status ? plan.Status : applied.Status,
                Iterations = applied.Iterations + plan.Iterations,
                Excess = Math.Max(applied.Excess, plan.Excess),
                Conflict = plan.Conflict,
            };
        }
        return new RecedingHorizon(applied, times);
    }

    private static void Store(double[][] lanes, int step, IReadOnlyList<double> values)
    {
        for (int i = 0; i < lanes.Length; i++)
            lanes[i][step] = values[i];
    }
}
