using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Actuator.Design.Lmi;

/// <summary>F(x) = F₀ + Σ xₖ Fₖ ≻ 0, with symmetric terms, and the derivatives of its barrier −log det F(x).</summary>
/// <remarks>The blocks are small and visited thousands of times, so they are flat arrays that are reused.</remarks>
internal sealed class MatrixInequality
{
    private readonly double[] _constant, _factor, _inverse, _product;
    private readonly double[][] _terms, _whitened;

    public MatrixInequality(Matrix constant, IEnumerable<Matrix> terms)
        : this(constant.RowCount, constant.ToRowMajorArray(), [.. terms.Select(term => term.ToRowMajorArray())])
    {
    }

    private MatrixInequality(int size, double[] constant, double[][] terms)
    {
        (Size, _constant, _terms) = (size, constant, terms);
        (_factor, _inverse, _product) = (new double[size * size], new double[size * size], new double[size]);
        _whitened = [.. terms.Select(_ => new double[size * (size + 1) / 2])];
    }

    public int Size { get; }

    public int Unknowns => _terms.Length;

    /// <summary>A shift s for which F₀ + s I is positive semidefinite.</summary>
    public double SafeShift => Math.Sqrt(Dot(_constant, _constant));

    /// <summary>constant + Σ xₖ termsₖ > 0.</summary>
    public static MatrixInequality Scalar(double constant, IEnumerable<double> terms) =>
        new(1, [constant], [.. terms.Select(term => new[] { term })]);

    /// <summary>F(x) + s I, where s is one more unknown.</summary>
    public MatrixInequality Shifted() =>
        new(Size, _constant, [.. _terms, CreateMatrix.DenseIdentity<double>(Size).ToRowMajorArray()]);

    /// <summary>log det F(x), or −∞ where F(x) is not positive definite.</summary>
    public double LogDet(double[] x)
    {
        int n = Size;
        _constant.CopyTo(_factor, 0);
        for (int k = 0; k < _terms.Length; k++)
            AddScaled(_factor, x[k], _terms[k]);

        double logDet = 0;
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double rest = _factor[(i * n) + j] - Dot(Row(_factor, i, j), Row(_factor, j, j));
                _factor[(i * n) + j] = rest / _factor[(j * n) + j];
            }
            double pivot = _factor[(i * n) + i] - Dot(Row(_factor, i, i), Row(_factor, i, i));
            if (!(pivot > 0))
                return double.NegativeInfinity;
            _factor[(i * n) + i] = Math.Sqrt(pivot);
            logDet += Math.Log(pivot);
        }
        return logDet;
    }

    /// <summary>
    /// Adds the weighted barrier's gradient, and its Hessian on and below the diagonal, at an x that is inside.
    /// </summary>
    public void AddDerivatives(double[] x, double weight, double[] gradient, double[,] hessian)
    {
        LogDet(x);
        InvertFactor();
        for (int k = 0; k < _terms.Length; k++)
        {
            gradient[k] -= weight * Whiten(_terms[k], _whitened[k]);
            for (int l = 0; l <= k; l++)
                hessian[k, l] += weight * Dot(_whitened[k], _whitened[l]);
        }
    }

    private void InvertFactor()
    {
        int n = Size;
        Array.Clear(_inverse);
        for (int i = 0; i < n; i++)
        {
            double scale = 1 / _factor[(i * n) + i];
            _inverse[(i * n) + i] = scale;
            for (int j = 0; j < i; j++)
                AddScaled(Row(_inverse, i, j + 1), -scale * _factor[(i * n) + j], Row(_inverse, j, j + 1));
        }
    }

    /// <summary>Packs L⁻¹ term L⁻ᵀ so that dot products are traces of products, and returns its trace.</summary>
    private double Whiten(double[] term, double[] packed)
    {
        int n = Size, next = 0;
        double trace = 0;
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
                _product[j] = Dot(Row(_inverse, i, i + 1), Row(term, j, i + 1));
            for (int j = 0; j <= i; j++)
                packed[next++] = Dot(Row(_inverse, j, j + 1), _product) * (j < i ? Math.Sqrt(2) : 1);
            trace += packed[next - 1];
        }
        return trace;
    }

    private Span<double> Row(double[] matrix, int row, int length) => matrix.AsSpan(row * Size, length);

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        int i = 0, width = System.Numerics.Vector<double>.Count;
        System.Numerics.Vector<double> lanes = default;
        for (; i + width <= a.Length; i += width)
            lanes += Vector.Create(a[i..]) * Vector.Create(b[i..]);
        double sum = Vector.Sum(lanes);
        for (; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    private static void AddScaled(Span<double> sum, double scale, ReadOnlySpan<double> term)
    {
        for (int i = 0; i < sum.Length; i++)
            sum[i] += scale * term[i];
    }
}
