using Actuator.Design.Planning.Solver;
using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Planning;

/// <summary>Writes a <see cref="PlanProblem"/> as one stage that repeats.</summary>
internal sealed class Transcription(PlanProblem problem, HeldDynamics model)
{
    // A cubic follows a mode through this angle to within 3e-7 of its size.
    private const double PieceRad = 0.1;
    private const int MostPieces = 16;

    private readonly List<StageRow> _rows = [];

    public StageProblem Build()
    {
        Matrix<double> step = model.After(problem.StepS);
        double fullInputCost = 0;
        foreach ((int i, PlanActuator actuator) in problem.Actuators.Index())
        {
            double limit = problem.Allocation == PowerAllocation.Approx
                ? Math.Min(actuator.Drive.MaxTorqueNm, actuator.Drive.BudgetW / actuator.NoLoadSpeedRadS)
                : actuator.Drive.MaxTorqueNm;
            if (!double.IsFinite(limit) || limit <= 0)
                throw new ArgumentException("An actuator lacks a torque limit, or the no-load speed that Approx needs.");
            AddLimit($"the torque limit of actuator {i + 1}", model.Variable(i), -limit, limit);
            fullInputCost += problem.TorqueWeight[i, i] * limit * limit;
        }
        foreach ((int i, PlanActuator actuator) in problem.Actuators.Index())
        {
            if (!double.IsFinite(actuator.StallTorqueNm))
                continue;
            Vector<double> use = (model.Variable(i) / actuator.StallTorqueNm) + (model.Speed(i) / actuator.NoLoadSpeedRadS);
            AddLimit($"the torque-speed curve of actuator {i + 1}", use, -1, 1);
        }
        foreach (StateLimit limit in problem.StateLimits)
        {
            Vector<double> now =
                limit.Weights.Select((weight, i) => weight * model.Variable(model.Inputs + i)).Aggregate((a, b) => a + b);
            AddLimit(limit.Name, now * step, limit.Min, limit.Max);
        }
        if (problem.Allocation != PowerAllocation.Approx)
        {
            foreach (Matrix<double> instant in BoundedInstants())
                AddPower(instant);
        }

        return new StageProblem(
            problem.Steps,
            step.SubMatrix(model.Inputs, 2 * model.Joints, 0, model.Width + 1),
            problem.TorqueWeight.DiagonalStack(problem.StateWeight),
            problem.FinalWeight,
            [.. _rows])
        {
            FullInputCost = fullInputCost,
        };
    }

    private void AddLimit(string name, Vector<double> quantity, double min, double max)
    {
        bool band = double.IsFinite(min) && double.IsFinite(max);
        double scale = band ? (max - min) / 2 : Math.Max(1, Math.Min(Math.Abs(min), Math.Abs(max)));
        if (double.IsFinite(max))
            _rows.Add(new StageRow(name, StageForm.Linear((quantity - (max * model.One)) / scale), band));
        if (double.IsFinite(min))
            _rows.Add(new StageRow(name, StageForm.Linear(((min * model.One) - quantity) / scale), band));
    }

    private void AddPower(Matrix<double> instant)
    {
        Matrix<double> one = model.One.OuterProduct(model.One), total = 0 * one;
        foreach ((int i, PlanActuator actuator) in problem.Actuators.Index())
        {
            Vector<double> torque = model.Variable(i);
            Matrix<double> power = torque.OuterProduct((model.Speed(i) * instant) + (actuator.Drive.LossWPerNm2 * torque));
            total += power;
            string name = $"the share of actuator {i + 1}";
            if (problem.Allocation == PowerAllocation.Static)
                _rows.Add(new StageRow(name, StageForm.Quadratic((power / actuator.Drive.BudgetW) - one)));
        }
        if (problem.Allocation == PowerAllocation.Dynamic)
            _rows.Add(new StageRow("the power budget", StageForm.Quadratic((total / problem.BudgetW) - one)));
    }

    // Under a held torque, power is affine in speed. Speed follows a cubic Bézier curve, which never leaves the hull of its four
    // control points, so bounding power at those bounds it throughout.
    private IEnumerable<Matrix<double>> BoundedInstants()
    {
        Matrix<double> start = CreateMatrix.DenseIdentity<double>(model.Width + 1);
        yield return start;
        if (!problem.WholeSample)
            yield break;
        int pieces = (int)Math.Clamp(Math.Ceiling(model.FastestRadS * problem.StepS / PieceRad), 1, MostPieces);
        Matrix<double> piece = model.After(problem.StepS / pieces), third = model.Rate * (problem.StepS / pieces / 3);
        for (int i = 0; i < pieces; i++)
        {
            Matrix<double> end = piece * start;
            yield return start + (third * start);
            yield return end - (third * end);
            start = end;
        }

        // The joins lie midway between their neighbours, so only the last end needs a row.
        yield return start;
    }
}
