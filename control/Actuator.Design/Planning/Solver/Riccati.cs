using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Actuator.Design.Planning.Solver;

/// <summary>
/// Minimises a quadratic in the stages' variables along the dynamics, by eliminating one stage at a time from the last.
/// Time and memory are linear in the horizon. All pivots are positive exactly when the quadratic is strictly convex.
/// </summary>
internal sealed class Riccati
{
    private readonly int _steps, _inputs, _states, _width, _stride, _vectors;

    // Matrices are stored by rows of _stride, padded to whole vectors. G = [H F] is also listed by its non-zero entries.
    private readonly double[] _weight, _finalWeight, _dynamics, _offset, _stage, _product, _factors, _carry, _next;
    private readonly (int State, int Variable, double Value)[] _couplings;
    private readonly double[]?[] _hessianByPlace;
    private readonly List<(int Place, double[] Lane)> _hessian = [];
    private double _costWeight;

    public Riccati(StageProblem problem)
    {
        (_steps, _inputs, _states, _width) = (problem.Steps, problem.Inputs, problem.States, problem.Width);
        _vectors = (_width + Vector<double>.Count - 1) / Vector<double>.Count;
        _stride = _vectors * Vector<double>.Count;
        double[] Rows(int count) => new double[count * _stride];
        (_weight, _finalWeight, _stage, _dynamics, _product) =
            (Rows(_width), Rows(_width), Rows(_width), Rows(_states), Rows(_states));
        (_factors, _carry, _next) = (Rows(_steps * _inputs), Rows(1), Rows(1));
        _offset = problem.Dynamics.Column(_width).ToArray();
        _hessianByPlace = new double[_width * _stride][];
        Gradient = Lanes.New(_width, _steps + 1);

        var couplings = new List<(int, int, double)>();
        for (int j = 0; j < _width; j++)
        {
            for (int i = 0; i < _width; i++)
                _weight[(i * _stride) + j] = 2 * problem.Weight[i, j];
            for (int i = 0; i < _states; i++)
            {
                _dynamics[(i * _stride) + j] = problem.Dynamics[i, j];
                _finalWeight[((_inputs + i) * _stride) + j] = j < _inputs ? 0 : 2 * problem.FinalWeight[i, j - _inputs];
                if (problem.Dynamics[i, j] != 0)
                    couplings.Add((i, j, problem.Dynamics[i, j]));
            }
        }
        _couplings = [.. couplings];
    }

    /// <summary>The linear term, by variable and then by stage. The last place of a state's lane is the final state's.</summary>
    public double[][] Gradient { get; }

    /// <summary>Starts a new Hessian from a multiple of the cost's.</summary>
    public void ResetHessian(double costWeight)
    {
        _costWeight = costWeight;
        foreach ((_, double[] lane) in _hessian)
            Array.Clear(lane);
    }

    /// <summary>The lane to add to for an entry on or above the diagonal.</summary>
    [MethodImpl(Lanes.Hot)]
    public double[] Hessian(int row, int column)
    {
        int place = (row * _stride) + column;
        if (_hessianByPlace[place] is null)
            _hessian.Add((place, _hessianByPlace[place] = new double[_steps]));
        return _hessianByPlace[place]!;
    }

    /// <summary>False if the Hessian is not positive definite along the dynamics.</summary>
    [MethodImpl(Lanes.Hot)]
    public bool Factor()
    {
        double[] stage = _stage;
        ReadOnlySpan<(int Place, double[] Lane)> hessian = CollectionsMarshal.AsSpan(_hessian);
        Array.Clear(stage);
        Lanes.Add(stage, _costWeight, _finalWeight);
        for (int k = _steps - 1; k >= 0; k--)
        {
            PullBack();
            foreach ((int place, double[] lane) in hessian)
                stage[place] += lane[k];
            if (!EliminateInputs(_factors.AsSpan(k * _inputs * _stride, _inputs * _stride)))
                return false;
        }
        return true;
    }

    /// <summary>Finds the step to the minimum, and returns twice the fall that it brings.</summary>
    /// <param name="step">Laid out like <see cref="Gradient"/>. Its first state is the caller's to set.</param>
    /// <param name="withOffset">Follow the affine dynamics, for a whole trajectory rather than a change to one.</param>
    public double Solve(double[][] step, bool withOffset = false)
    {
        double fall = SweepBack(step);
        SweepForward(step, withOffset);
        return fall;
    }

    // The stage matrix becomes Weight + Gᵀ P G, where P is the cost to go that the later stage left in its state block.
    [MethodImpl(Lanes.Hot)]
    private void PullBack()
    {
        (double[] stage, int vectors, int stride, int inputs, int states) = (_stage, _vectors, _stride, _inputs, _states);
        Span<Vector<double>> dynamics = AsVectors(_dynamics), product = AsVectors(_product), rows = AsVectors(stage);
        for (int i = 0; i < states; i++)
        {
            // Only the upper triangle is kept up, which also stops rounding from making P asymmetric.
            Span<double> costToGo = stage.AsSpan(((inputs + i) * stride) + inputs, states);
            for (int j = 0; j < i; j++)
                costToGo[j] = stage[((inputs + j) * stride) + inputs + i];
            for (int v = 0; v < vectors; v++)
            {
                Vector<double> sum = Vector<double>.Zero;
                for (int j = 0, at = v; j < costToGo.Length; j++, at += vectors)
                    sum += costToGo[j] * dynamics[at];
                product[(i * vectors) + v] = sum;
            }
        }

        Span<Vector<double>> weight = AsVectors(_weight);
        for (int v = 0; v < rows.Length; v++)
            rows[v] = _costWeight * weight[v];
        foreach ((int state, int variable, double value) in _couplings)
        {
            for (int v = variable / Vector<double>.Count; v < vectors; v++)
                rows[(variable * vectors) + v] += value * product[(state * vectors) + v];
        }
    }

    // Symmetric Gaussian elimination. A stored row holds the multipliers, with the pivot's inverse on the diagonal.
    [MethodImpl(Lanes.Hot)]
    private bool EliminateInputs(Span<double> factors)
    {
        (double[] stage, int vectors, int stride, int width) = (_stage, _vectors, _stride, _width);
        Span<Vector<double>> rows = AsVectors(stage);
        for (int p = 0; p < _inputs; p++)
        {
            double inverse = 1 / stage[(p * stride) + p];
            if (!(inverse > 0 && inverse < double.PositiveInfinity))
                return false;
            factors[(p * stride) + p] = inverse;
            for (int r = p + 1; r < width; r++)
            {
                double multiplier = factors[(p * stride) + r] = stage[(p * stride) + r] * inverse;
                for (int v = r / Vector<double>.Count; v < vectors; v++)
                    rows[(r * vectors) + v] -= multiplier * rows[(p * vectors) + v];
            }
        }
        return true;
    }

    // Leaves in each input's lane its step for an unchanged state.
    [MethodImpl(Lanes.Hot)]
    private double SweepBack(double[][] step)
    {
        (double[] later, double[] here, double[][] gradient, int inputs, int width) = (_carry, _next, Gradient, _inputs, _width);
        for (int j = inputs; j < width; j++)
            later[j] = gradient[j][_steps];
        double fall = 0;
        for (int k = _steps - 1; k >= 0; k--)
        {
            for (int j = 0; j < width; j++)
                here[j] = gradient[j][k];
            foreach ((int state, int variable, double value) in _couplings)
                here[variable] += value * later[inputs + state];
            for (int p = 0; p < inputs; p++)
            {
                ReadOnlySpan<double> row = _factors.AsSpan(((k * inputs) + p) * _stride, width);
                double slope = here[p];
                for (int r = p + 1; r < row.Length; r++)
                    here[r] -= row[r] * slope;
                step[p][k] = -slope * row[p];
                fall += slope * slope * row[p];
            }
            (later, here) = (here, later);
        }
        return fall;
    }

    [MethodImpl(Lanes.Hot)]
    private void SweepForward(double[][] step, bool withOffset)
    {
        (double[] here, double[] later, int inputs, int width) = (_carry, _next, _inputs, _width);
        for (int j = inputs; j < width; j++)
            here[j] = step[j][0];
        for (int k = 0; k < _steps; k++)
        {
            for (int p = inputs - 1; p >= 0; p--)
            {
                ReadOnlySpan<double> row = _factors.AsSpan(((k * inputs) + p) * _stride, width);
                double input = step[p][k];
                for (int r = row.Length - 1; r > p; r--)
                    input -= row[r] * here[r];
                step[p][k] = here[p] = input;
            }
            for (int j = inputs; j < width; j++)
                later[j] = withOffset ? _offset[j - inputs] : 0;
            foreach ((int state, int variable, double value) in _couplings)
                later[inputs + state] += value * here[variable];
            for (int j = inputs; j < width; j++)
                step[j][k + 1] = later[j];
            (later, here) = (here, later);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<double>> AsVectors(double[] rows) => MemoryMarshal.Cast<double, Vector<double>>(rows.AsSpan());
}
