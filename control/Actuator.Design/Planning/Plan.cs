using Actuator.Design.Planning.Solver;
using Actuator.Design.Simulation;
using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Planning;

/// <summary>
/// Torques and the motion that they give. Unless <see cref="IsFeasible"/>, they break a limit and must not be used.
/// </summary>
/// <param name="Problem">What was asked.</param>
/// <param name="Status">What is known of the answer.</param>
/// <param name="TorqueNm">By actuator, then by step.</param>
/// <param name="State">The positions and then the velocities, each from the start to the end of the last step.</param>
internal sealed record Plan(PlanProblem Problem, PlanStatus Status, double[][] TorqueNm, double[][] State)
{
    private const int MostRecords = 20_000, MostRecordsPerStep = 10;

    public bool IsFeasible => Status is PlanStatus.Global or PlanStatus.Local or PlanStatus.Feasible;

    public int Steps => TorqueNm[0].Length;

    public int Iterations { get; init; }

    /// <summary>The most by which any limit is passed, as a fraction of that limit.</summary>
    public double Excess { get; init; }

    /// <summary>No plan within the limits is cheaper by more than this.</summary>
    public double OptimalityGap { get; init; }

    /// <summary>Without a feasible plan, the limits that stand in each other's way.</summary>
    public IReadOnlyList<string> Conflict { get; init; } = [];

    /// <summary>Without the first state's term, which no torque can change.</summary>
    public double Cost => CostToGo()[0] - Square(Problem.StateWeight, CreateVector.Dense(Problem.TargetRad), StateAt(0));

    public double[] StateAt(int step) => Array.ConvertAll(State, lane => lane[step]);

    /// <summary>The cost from each step onwards, that step's state included.</summary>
    public double[] CostToGo()
    {
        double[] origin = new HeldDynamics(Problem).Origin, costs = new double[Steps + 1];
        double[][] errors = [.. TorqueNm.Concat(State).Select((lane, j) => Array.ConvertAll(lane, value => value - origin[j]))];
        foreach ((int i, int j, double weight) in Problem.TorqueWeight.DiagonalStack(Problem.StateWeight).EnumerateIndexed())
        {
            if (weight != 0)
                Lanes.Add(costs.AsSpan(0, Steps), weight, errors[i], errors[j]);
        }
        costs[Steps] = Square(Problem.FinalWeight, CreateVector.Dense(Problem.TargetRad), StateAt(Steps));
        for (int k = Steps - 1; k >= 0; k--)
            costs[k] += costs[k + 1];
        return costs;
    }

    /// <summary>The exact motion, sampled within each step too, where a held torque draws more than it did at first.</summary>
    public Motion Play()
    {
        var model = new HeldDynamics(Problem);
        int inputs = model.Inputs, records = Math.Clamp(MostRecords / Steps, 1, MostRecordsPerStep);
        Matrix<double> advance = model.After(Problem.StepS / records);
        Vector<double>[] speeds = [.. Enumerable.Range(0, inputs).Select(model.Speed)];
        var motion = new Motion(model.Joints, inputs);
        for (int k = 0; k < Steps; k++)
        {
            double[] torque = Array.ConvertAll(TorqueNm, lane => lane[k]);
            Vector<double> now = CreateVector.Dense<double>([.. torque.Concat(StateAt(k)).Zip(model.Origin, (a, b) => a - b), 1]);
            for (int record = 0; record <= records; record++, now = advance * now)
            {
                double[] state = [.. now.Zip(model.Origin, (a, b) => a + b).Skip(inputs)];
                double[] power = [.. Problem.Actuators.Select((one, i) => one.Drive.PowerW(torque[i], speeds[i] * now))];
                motion.Add((k + ((double)record / records)) * Problem.StepS, state, torque, power, double.NaN, held: record > 0);
            }
        }
        return motion;
    }

    private static double Square(Matrix<double> weight, Vector<double> target, double[] state)
    {
        Vector<double> error = CreateVector.Dense(state.Length, i => state[i] - (i < target.Count ? target[i] : 0));
        return error * (weight * error);
    }
}
