using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Planning.Solver;

/// <summary>A sparse quadratic function of one stage's variables z = (u, x), applied to every stage at once.</summary>
internal sealed class StageForm
{
    private readonly double _constant;
    private readonly double[] _linear;

    // Places in Support, with First ≤ Second.
    private readonly (int First, int Second, double Weight)[] _products;

    private StageForm(double constant, int[] support, double[] linear, (int, int, double)[] products) =>
        (_constant, Support, _linear, _products) = (constant, support, linear, products);

    /// <summary>The variables that it depends on, in rising order.</summary>
    public int[] Support { get; }

    public bool IsLinear => _products.Length == 0;

    /// <summary>The function a·(z, 1).</summary>
    public static StageForm Linear(Vector<double> a)
    {
        int[] support = [.. Enumerable.Range(0, a.Count - 1).Where(i => a[i] != 0)];
        return new StageForm(a[a.Count - 1], support, Array.ConvertAll(support, i => a[i]), []);
    }

    /// <summary>The function (z, 1)ᵀ Q (z, 1), for any square Q.</summary>
    public static StageForm Quadratic(Matrix<double> q)
    {
        int one = q.RowCount - 1;
        double Weight(int i, int j) => i == j ? q[i, i] : q[i, j] + q[j, i];
        int[] support = [.. Enumerable.Range(0, one).Where(i => Enumerable.Range(0, one + 1).Any(j => Weight(i, j) != 0))];
        var products = new List<(int, int, double)>();
        for (int a = 0; a < support.Length; a++)
        {
            for (int b = a; b < support.Length; b++)
            {
                if (Weight(support[a], support[b]) != 0)
                    products.Add((a, b, Weight(support[a], support[b])));
            }
        }
        return new StageForm(q[one, one], support, Array.ConvertAll(support, i => Weight(i, one)), [.. products]);
    }

    [MethodImpl(Lanes.Hot)]
    public void Evaluate(double[][] z, Span<double> value)
    {
        value.Fill(_constant);
        AddLinearPart(z, value);
        AddQuadraticPart(z, 1, value);
    }

    [MethodImpl(Lanes.Hot)]
    public void AddLinearPart(double[][] z, Span<double> sum)
    {
        for (int a = 0; a < _linear.Length; a++)
        {
            if (_linear[a] != 0)
                Lanes.Add(sum, _linear[a], z[Support[a]]);
        }
    }

    [MethodImpl(Lanes.Hot)]
    public void AddQuadraticPart(double[][] z, double scale, Span<double> sum)
    {
        foreach ((int a, int b, double weight) in _products)
            Lanes.Add(sum, scale * weight, z[Support[a]], z[Support[b]]);
    }

    /// <summary>Adds the slope at z along a direction.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddSlope(double[][] z, double[][] direction, Span<double> sum)
    {
        AddLinearPart(direction, sum);
        foreach ((int a, int b, double weight) in _products)
        {
            Lanes.Add(sum, weight, z[Support[a]], direction[Support[b]]);
            Lanes.Add(sum, weight, z[Support[b]], direction[Support[a]]);
        }
    }

    /// <summary>Adds factor times the gradient at z.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddGradient(double[][] z, ReadOnlySpan<double> factor, double[][] gradient)
    {
        for (int a = 0; a < _linear.Length; a++)
        {
            if (_linear[a] != 0)
                Lanes.Add(gradient[Support[a]].AsSpan(0, factor.Length), _linear[a], factor);
        }
        foreach ((int a, int b, double weight) in _products)
        {
            Lanes.Add(gradient[Support[a]].AsSpan(0, factor.Length), weight, factor, z[Support[b]]);
            Lanes.Add(gradient[Support[b]].AsSpan(0, factor.Length), weight, factor, z[Support[a]]);
        }
    }

    /// <summary>Adds factor times the Hessian.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddCurvature(ReadOnlySpan<double> factor, Riccati system)
    {
        foreach ((int a, int b, double weight) in _products)
            Lanes.Add(system.Hessian(Support[a], Support[b]), a == b ? 2 * weight : weight, factor);
    }

    /// <summary>Adds factor times the gradient's outer product with itself. Scratch has a lane more than z.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddGradientSquare(double[][] z, ReadOnlySpan<double> factor, Riccati system, double[][] scratch)
    {
        if (IsLinear)
        {
            for (int a = 0; a < Support.Length; a++)
            {
                for (int b = a; b < Support.Length; b++)
                    Lanes.Add(system.Hessian(Support[a], Support[b]), _linear[a] * _linear[b], factor);
            }
            return;
        }

        for (int a = 0; a < Support.Length; a++)
            scratch[a].AsSpan().Fill(_linear[a]);
        foreach ((int a, int b, double weight) in _products)
        {
            Lanes.Add(scratch[a], weight, z[Support[b]]);
            Lanes.Add(scratch[b], weight, z[Support[a]]);
        }
        double[] scaled = scratch[^1];
        for (int a = 0; a < Support.Length; a++)
        {
            Array.Clear(scaled);
            Lanes.Add(scaled, 1, factor, scratch[a]);
            for (int b = a; b < Support.Length; b++)
                Lanes.Add(system.Hessian(Support[a], Support[b]), 1, scaled, scratch[b]);
        }
    }
}
