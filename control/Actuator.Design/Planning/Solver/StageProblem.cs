using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Planning.Solver;

/// <summary>One constraint, Form ≤ 0 at every stage, scaled so that 1 is the size of the limit.</summary>
/// <param name="Name">What a user calls it.</param>
/// <param name="Form">The function of z.</param>
/// <param name="IsBandEdge">It is linear, and another row keeps it above −2.</param>
internal sealed record StageRow(string Name, StageForm Form, bool IsBandEdge = false);

/// <summary>
/// Minimise Σ zₖᵀ Weight zₖ + x_Nᵀ FinalWeight x_N, where z = (u, x) and xₖ₊₁ = Dynamics (zₖ, 1), within the rows.
/// </summary>
/// <param name="Steps">N.</param>
/// <param name="Dynamics">States by variables and one more column.</param>
/// <param name="Weight">Symmetric, and positive definite in u.</param>
/// <param name="FinalWeight">Symmetric and positive semidefinite.</param>
/// <param name="Rows">The constraints. The first ones bound the inputs: the upper and lower edge of each in turn.</param>
internal sealed record StageProblem(
    int Steps, Matrix<double> Dynamics, Matrix<double> Weight, Matrix<double> FinalWeight, StageRow[] Rows)
{
    /// <summary>
    /// What a stage costs at the input limits: a scale for the multipliers when the start itself costs nothing.
    /// </summary>
    public double FullInputCost { get; init; }

    public int States => Dynamics.RowCount;

    public int Width => Weight.RowCount;

    public int Inputs => Width - States;
}
