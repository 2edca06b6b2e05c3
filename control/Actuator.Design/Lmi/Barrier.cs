using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Lmi;

/// <summary>The function cost·x − Σ weight log det F(x), and Newton's method for its minimum.</summary>
internal sealed class Barrier(double[] cost, IReadOnlyList<(MatrixInequality Block, double Weight)> blocks)
{
    private const int MostSteps = 300;
    private const double CentredDecrement = 1e-3;

    /// <summary>
    /// Moves x, which must be inside every block, to the minimum or until it is good enough. False if it stalls.
    /// </summary>
    public bool Centre(double[] x, Func<double[], bool> goodEnough, CancellationToken cancel)
    {
        for (int step = 0; step < MostSteps; step++)
        {
            cancel.ThrowIfCancellationRequested();
            if (goodEnough(x))
                return true;
            if (NewtonStep(x) is not (double[] direction, double decrement))
                return false;
            if (decrement < CentredDecrement)
                return true;
            if (!Descend(x, direction, decrement))
                return false;
        }
        return false;
    }

    private (double[] Direction, double Decrement)? NewtonStep(double[] x)
    {
        double[] gradient = [.. cost];
        var hessian = new double[x.Length, x.Length];
        foreach ((MatrixInequality block, double weight) in blocks)
            block.AddDerivatives(x, weight, gradient, hessian);

        // A unit diagonal removes the unknowns' scales, and lets one small ridge absorb rounding.
        double[] scale = [.. x.Select((_, k) => hessian[k, k] > 0 ? 1 / Math.Sqrt(hessian[k, k]) : 0)];
        Matrix<double> scaled = CreateMatrix.Dense(x.Length, x.Length, (k, l) =>
            k == l ? 1 + (1e-15 * x.Length) : hessian[Math.Max(k, l), Math.Min(k, l)] * scale[k] * scale[l]);
        Vector<double> downhill = CreateVector.Dense(x.Length, k => -gradient[k] * scale[k]);
        Vector<double> solution = scaled.LU().Solve(downhill);
        double decrement = solution * downhill;
        return decrement >= 0 && double.IsFinite(decrement)
            ? ([.. solution.Select((value, k) => value * scale[k])], decrement)
            : null;
    }

    private bool Descend(double[] x, double[] direction, double decrement)
    {
        double before = Value(x);
        double[] trial = new double[x.Length];
        for (double length = 1; length > 1e-12; length /= 2)
        {
            for (int k = 0; k < x.Length; k++)
                trial[k] = x[k] + (length * direction[k]);
            if (Value(trial) <= before - (0.2 * length * decrement))
            {
                trial.CopyTo(x, 0);
                return true;
            }
        }
        return false;
    }

    private double Value(double[] x)
    {
        double value = 0;
        for (int k = 0; k < x.Length; k++)
            value += cost[k] * x[k];
        for (int i = 0; i < blocks.Count && double.IsFinite(value); i++)
            value -= blocks[i].Weight * blocks[i].Block.LogDet(x);
        return value;
    }
}
