using Actuator.Design.Lmi;
using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Regions;

/// <summary>The ellipsoid V = xᵀ W⁻¹ x ≤ 1 and the problem that it answers. W is null where none was found.</summary>
internal sealed record Region(RegionProblem Problem, double Gamma, LmiStatus Status, Matrix<double>? W)
{
    public double LogDetW => W?.Cholesky().DeterminantLn ?? double.NegativeInfinity;

    /// <summary>How far one state can be from zero while all the others are zero.</summary>
    public double AloneReach(int state) => 1 / Math.Sqrt(W!.Inverse()[state, state]);

    /// <summary>The largest |row · x| anywhere in the ellipsoid.</summary>
    public double Reach(Vector<double> row) => Math.Sqrt(row * W! * row);
}
