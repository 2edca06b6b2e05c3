using Actuator.Design.Linear;
using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Planning;

internal enum PowerAllocation
{
    /// <summary>Only the total is bounded, and what one actuator returns another may use.</summary>
    Dynamic,

    /// <summary>Each actuator keeps to its own share.</summary>
    Static,

    /// <summary>Each share becomes a torque limit, share / no-load speed.</summary>
    Approx,
}

/// <summary>An actuator, with the straight torque-speed curve |u / stall torque + speed / no-load speed| ≤ 1.</summary>
internal sealed record PlanActuator(
    JointDrive Drive, double StallTorqueNm = double.PositiveInfinity, double NoLoadSpeedRadS = double.PositiveInfinity)
{
    public PlanActuator WithShare(double shareW) => this with { Drive = Drive with { BudgetW = shareW } };
}

/// <summary>Min ≤ Weights · (q, q̇) ≤ Max at the end of every step. One of the two may be infinite.</summary>
internal sealed record StateLimit(string Name, double[] Weights, double Min, double Max);

/// <summary>The paper's finite-horizon problem (section 4.1) for M q̈ + D q̇ + K q + G = S u.</summary>
internal sealed record PlanProblem
{
    public required LinearPlant Plant { get; init; }

    /// <summary>G, a constant load on each coordinate.</summary>
    public required double[] GravityNm { get; init; }

    /// <summary>Each needs a finite torque limit. A drive's budget is its share, which dynamic allocation ignores.</summary>
    public required IReadOnlyList<PlanActuator> Actuators { get; init; }

    public required double BudgetW { get; init; }

    public PowerAllocation Allocation { get; init; }

    /// <summary>Bounds power while each torque is held, and not only at the instant when it is applied.</summary>
    public bool WholeSample { get; init; }

    public IReadOnlyList<StateLimit> StateLimits { get; init; } = [];

    /// <summary>Where to come to rest. Torque is costed as its difference from what holds the mechanism there.</summary>
    public required double[] TargetRad { get; init; }

    public required double StepS { get; init; }

    public required int Steps { get; init; }

    /// <summary>Λ, on the error in (q, q̇).</summary>
    public required Matrix<double> StateWeight { get; init; }

    /// <summary>Λf, on the last state.</summary>
    public required Matrix<double> FinalWeight { get; init; }

    /// <summary>Φ, positive definite.</summary>
    public required Matrix<double> TorqueWeight { get; init; }

    /// <summary>Another supply, shared in the same proportions.</summary>
    public PlanProblem WithBudget(double budgetW) => this with
    {
        BudgetW = budgetW,
        Actuators = [.. Actuators.Select(one => one.WithShare(one.Drive.BudgetW / BudgetW * budgetW))],
    };

    /// <summary>Uncoupled axes with equal shares, to be brought to zero with the paper's step, horizon and weights.</summary>
    public static PlanProblem IdenticalAxes(
        int axes, double inertiaKgM2, double dampingNmS, PlanActuator actuator, double budgetW)
    {
        Matrix<double> Each(double value) => Matrix<double>.Build.DenseDiagonal(axes, value);
        return new PlanProblem
        {
            Plant = new LinearPlant(Each(inertiaKgM2), Each(dampingNmS), Each(0), Each(1)),
            GravityNm = new double[axes],
            Actuators = [.. Enumerable.Repeat(actuator.WithShare(budgetW / axes), axes)],
            BudgetW = budgetW,
            TargetRad = new double[axes],
            StepS = 1e-3,
            Steps = 300,
            StateWeight = Each(1e6).DiagonalStack(Each(500)),
            FinalWeight = Each(1e6).DiagonalStack(Each(1e4)),
            TorqueWeight = Each(1),
        };
    }
}
