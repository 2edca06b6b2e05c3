using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Regions;

/// <summary>Coordinates in which the ellipsoid is near a unit ball. In SI units its axes can differ by a factor of 10⁶.</summary>
internal static class RoundFrame
{
    /// <summary>T in x = T z, from the observability Gramian of the bounded signals. The loop must be stable.</summary>
    public static Matrix<double> Of(RegionProblem problem)
    {
        Matrix<double> a = problem.Loop.Unlimited, bounds = problem.Bounds(gamma: 1);
        int n = a.RowCount;
        Matrix<double> identity = CreateMatrix.DenseIdentity<double>(n);

        // A slightly heavier diagonal gives a size to any motion that no actuator sees.
        Matrix<double> seen = bounds.TransposeThisAndMultiply(bounds);
        double faintest = seen.Diagonal().Where(weight => weight > 0).Min();
        seen += CreateMatrix.DenseDiagonal(n, n, i => 1e-9 * Math.Max(faintest, seen[i, i]));
        Matrix<double> lyapunov = identity.KroneckerProduct(a.Transpose()) + a.Transpose().KroneckerProduct(identity);
        Vector<double> entries = lyapunov.LU().Solve(CreateVector.Dense((-seen).ToColumnMajorArray()));
        Matrix<double> gramian = CreateMatrix.Dense(n, n, (i, j) => (entries[(i * n) + j] + entries[(j * n) + i]) / 2);

        // Small eigenvalues survive rounding only after the states' units are divided out.
        Matrix<double> units = CreateMatrix.DenseDiagonal(n, n, i => 1 / Math.Sqrt(Math.Abs(gramian[i, i])));
        var axes = (units * gramian * units).Evd(Symmetricity.Symmetric);
        double floor = 1e-15 * axes.D.Diagonal().Maximum();
        Matrix<double> frame = units * axes.EigenVectors.MapIndexed((_, j, x) => x / Math.Sqrt(Math.Max(floor, axes.D[j, j])));
        return frame / (bounds * frame).RowNorms(2).Maximum();
    }
}
