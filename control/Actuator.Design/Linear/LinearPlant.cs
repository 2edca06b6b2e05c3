using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Linear;

/// <summary>M q̈ + D q̇ + K q = S u, with any number of joints and of actuators. Actuator i turns at (Sᵀ q̇)ᵢ.</summary>
internal sealed record LinearPlant(
    Matrix<double> Mass, Matrix<double> Damping, Matrix<double> Stiffness, Matrix<double> Selection)
{
    public int Joints => Mass.RowCount;

    public int Actuators => Selection.ColumnCount;

    /// <summary>A and B of ẋ = A x + B u, for x = (q, q̇).</summary>
    public (Matrix<double> A, Matrix<double> B) StateSpace()
    {
        Matrix<double> inverse = Mass.Inverse(), identity = CreateMatrix.DenseIdentity<double>(Joints);
        Matrix<double> a = (0 * identity).Append(identity).Stack(-inverse * Stiffness.Append(Damping));
        return (a, (0 * Selection).Stack(inverse * Selection));
    }
}
