using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Actuator.Design.Planning.Solver;

/// <summary>Arithmetic on lanes. A lane holds one quantity for every stage, so SIMD runs along the horizon.</summary>
internal static class Lanes
{
    /// <summary>For loops that must be fast on the first solve, before tiered compilation would reach them.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    public static double[][] New(int count, int length) => [.. Enumerable.Range(0, count).Select(_ => new double[length])];

    public static void Clear(double[][] lanes)
    {
        foreach (double[] lane in lanes)
            Array.Clear(lane);
    }

    /// <summary>sum += scale · x, over the length of sum.</summary>
    [MethodImpl(Hot)]
    public static void Add(Span<double> sum, double scale, ReadOnlySpan<double> x)
    {
        Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(sum);
        ReadOnlySpan<Vector<double>> xs = MemoryMarshal.Cast<double, Vector<double>>(x)[..sums.Length];
        for (int i = 0; i < sums.Length; i++)
            sums[i] += scale * xs[i];
        for (int i = sums.Length * Vector<double>.Count; i < sum.Length; i++)
            sum[i] += scale * x[i];
    }

    /// <summary>sum += scale · x · y, over the length of sum.</summary>
    [MethodImpl(Hot)]
    public static void Add(Span<double> sum, double scale, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(sum);
        ReadOnlySpan<Vector<double>> xs = MemoryMarshal.Cast<double, Vector<double>>(x)[..sums.Length];
        ReadOnlySpan<Vector<double>> ys = MemoryMarshal.Cast<double, Vector<double>>(y)[..sums.Length];
        for (int i = 0; i < sums.Length; i++)
            sums[i] += scale * xs[i] * ys[i];
        for (int i = sums.Length * Vector<double>.Count; i < sum.Length; i++)
            sum[i] += scale * x[i] * y[i];
    }

    [MethodImpl(Hot)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ReadOnlySpan<Vector<double>> xs = MemoryMarshal.Cast<double, Vector<double>>(x);
        ReadOnlySpan<Vector<double>> ys = MemoryMarshal.Cast<double, Vector<double>>(y)[..xs.Length];
        Vector<double> sums = Vector<double>.Zero;
        for (int i = 0; i < xs.Length; i++)
            sums += xs[i] * ys[i];
        double sum = Vector.Sum(sums);
        for (int i = xs.Length * Vector<double>.Count; i < x.Length; i++)
            sum += x[i] * y[i];
        return sum;
    }

    /// <summary>The largest value, or zero if none is positive. A NaN spreads to the result.</summary>
    [MethodImpl(Hot)]
    public static double Peak(ReadOnlySpan<double> x)
    {
        ReadOnlySpan<Vector<double>> xs = MemoryMarshal.Cast<double, Vector<double>>(x);
        Vector<double> peaks = Vector<double>.Zero;
        foreach (Vector<double> part in xs)
            peaks = Vector.Max(peaks, part);
        double peak = 0;
        for (int i = 0; i < Vector<double>.Count; i++)
            peak = Math.Max(peak, peaks[i]);
        for (int i = xs.Length * Vector<double>.Count; i < x.Length; i++)
            peak = Math.Max(peak, x[i]);
        return peak;
    }
}
