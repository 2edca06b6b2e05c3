using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Clf;

/// <summary>
/// The wanted behaviour ë = −Kp e − Kd ė, and its Lyapunov function V = (e, ė)ᵀ P (e, ė), which falls at the rate W.
/// </summary>
internal sealed class ErrorDynamics
{
    private const int MostIterations = 100;

    private readonly double[] _gains, _p, _w;

    /// <param name="kp">In 1/s².</param>
    /// <param name="kd">In 1/s. Together the gains must be stable.</param>
    /// <param name="w">Positive definite. By default diag(2ω³, 4ω), where ω is the geometric mean of the poles' sizes.</param>
    public ErrorDynamics(Matrix<double> kp, Matrix<double> kd, Matrix<double>? w = null)
    {
        if (!IsStable(kp, kd))
            throw new ArgumentException("The gains leave the error unstable, so it has no Lyapunov function.");
        Matrix<double> loop = ClosedLoop(kp, kd);
        Outputs = kp.RowCount;
        double omega = Math.Exp(loop.Evd().EigenValues.Average(pole => Math.Log(pole.Magnitude)));
        W = w ?? CreateMatrix.DenseDiagonal(2 * Outputs, 2 * Outputs, i => i < Outputs ? 2 * omega * omega * omega : 4 * omega);
        P = SolveLyapunov(loop, W);
        (_gains, _p, _w) = (kp.Append(kd).ToRowMajorArray(), P.ToRowMajorArray(), W.ToRowMajorArray());
    }

    public int Outputs { get; }

    public Matrix<double> P { get; }

    public Matrix<double> W { get; }

    /// <summary>While nothing limits the torque, V falls at least as fast as exp(−rate · t).</summary>
    public double DecayRatePerS => P.Solve(W).Evd().EigenValues.Min(rate => rate.Real);

    public static bool IsStable(Matrix<double> kp, Matrix<double> kd) =>
        ClosedLoop(kp, kd).Evd().EigenValues.All(pole => pole.Real < -1e-9 * pole.Magnitude);

    public double Value(ReadOnlySpan<double> error) => Square(_p, error);

    public double WantedFall(ReadOnlySpan<double> error) => Square(_w, error);

    /// <summary>∂V by one entry of (e, ė).</summary>
    public double Slope(ReadOnlySpan<double> error, int entry) => 2 * Row(_p, entry, error);

    public double WantedAcceleration(ReadOnlySpan<double> error, int output) => -Row(_gains, output, error);

    /// <summary>One row of a matrix that is stored row by row, times a vector.</summary>
    public static double Row(ReadOnlySpan<double> matrix, int row, ReadOnlySpan<double> vector)
    {
        double sum = 0;
        for (int j = 0; j < vector.Length; j++)
            sum += matrix[(row * vector.Length) + j] * vector[j];
        return sum;
    }

    private static double Square(double[] matrix, ReadOnlySpan<double> vector)
    {
        double sum = 0;
        for (int i = 0; i < vector.Length; i++)
            sum += vector[i] * Row(matrix, i, vector);
        return sum;
    }

    private static Matrix<double> ClosedLoop(Matrix<double> kp, Matrix<double> kd) =>
        CreateMatrix.Dense(kp.RowCount, 2 * kp.RowCount, (i, j) => j == i + kp.RowCount ? 1.0 : 0).Stack(-kp.Append(kd));

    // Aᵀ P + P A + W = 0 by Newton's iteration for the matrix sign: each round keeps the equation true, and A tends to −I.
    private static Matrix<double> SolveLyapunov(Matrix<double> a, Matrix<double> w)
    {
        Matrix<double> identity = CreateMatrix.DenseIdentity<double>(a.RowCount);
        for (int round = 0; round < MostIterations && (a + identity).FrobeniusNorm() > 1e-14; round++)
        {
            Matrix<double> inverse = a.Inverse();
            double scale = Math.Sqrt(inverse.FrobeniusNorm() / a.FrobeniusNorm());
            w = ((scale * w) + (inverse.TransposeThisAndMultiply(w) * inverse / scale)) / 2;
            a = ((scale * a) + (inverse / scale)) / 2;
        }
        return (w + w.Transpose()) / 4;
    }
}
