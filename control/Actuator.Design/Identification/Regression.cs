using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Identification;

internal static class Regression
{
    /// <summary>The coefficient of the last column in a least-squares fit. Null if the data do not determine it.</summary>
    /// <param name="rows">The regressors of each observation.</param>
    /// <param name="observed">One value for each row.</param>
    /// <param name="leastNoise">The noise is taken to be at least this, however well the fit happens to match.</param>
    public static Estimate? LastCoefficient(IReadOnlyList<double[]> rows, IEnumerable<double> observed, double leastNoise)
    {
        const int LeastSpareRows = 3;
        if (rows.Count == 0 || rows.Count < rows[0].Length + LeastSpareRows)
            return null;
        Matrix<double> columns = Matrix<double>.Build.DenseOfRowArrays(rows);
        Vector<double> values = Vector<double>.Build.DenseOfEnumerable(observed);
        var qr = columns.QR();
        int last = columns.ColumnCount - 1;
        double independent = Math.Abs(qr.R[last, last]);
        if (!(independent > 1e-9 * columns.Column(last).L2Norm()))
            return null;
        Vector<double> solution = qr.Solve(values);
        double noise = (values - (columns * solution)).L2Norm() / Math.Sqrt(rows.Count - columns.ColumnCount);
        return new Estimate(solution[last], 2 * Math.Max(noise, leastNoise) / independent);
    }
}
