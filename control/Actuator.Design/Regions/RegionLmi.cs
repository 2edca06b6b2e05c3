using Actuator.Design.Lmi;
using MathNet.Numerics.LinearAlgebra;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Actuator.Design.Regions;

/// <summary>Theorem 1 as a log-det problem in W and Y = κW, for a given γ. With κ fixed, Y follows from W.</summary>
/// <remarks>
/// A frozen integrator makes AW + WAᵀ ≺ 0 impossible: if ℓᵀA = 0, the form is zero along ℓ. It can still be ⪯ 0, exactly when
/// A W ℓ = 0 and the form is negative on the other directions. So those equations are solved first, and the strict inequality
/// is asked only of the rest. For one PID axis this makes W block-diagonal in (q + xc Ki/Kp, q̇, xc).
/// </remarks>
internal sealed class RegionLmi
{
    private const double Gap = 2e-4, LargestTrace = 1e9, Rounding = 1e-10;

    // A sliver of the slowest pole's rate keeps the inequalities strict by more than rounding.
    private const double Strictness = 1e-4;

    private readonly RegionProblem _problem;
    private readonly double? _fastestPoleRadS;
    private readonly Matrix _frame, _toFrame, _torqueScale, _gain;
    private readonly double _decayPerS, _ratePerS;

    /// <param name="problem">Its loop must be stable.</param>
    /// <param name="fastestPoleRadS">
    /// Null keeps the gains. A value makes κ an unknown, with the poles held inside that radius: otherwise the volume keeps
    /// growing as γ falls and the gains rise, far past what a sampled loop can run.
    /// </param>
    public RegionLmi(RegionProblem problem, double? fastestPoleRadS)
    {
        (_problem, _fastestPoleRadS, _frame) = (problem, fastestPoleRadS, RoundFrame.Of(problem));
        _toFrame = _frame.Inverse();
        _torqueScale =
            CreateMatrix.DenseDiagonal(problem.Loop.Plant.Actuators, problem.Loop.Plant.Actuators, problem.SureTorqueNm);
        _gain = _torqueScale.Inverse() * problem.Loop.Controller.Gain * _frame;
        _decayPerS = problem.DecayPerS + (Strictness * problem.Loop.SlowestDecayPerS);
        _ratePerS = problem.Loop.FastestRatePerS;
    }

    private int Size => _frame.RowCount;

    private bool FreeGains => _fastestPoleRadS is not null;

    public Region Solve(double gamma, CancellationToken cancel)
    {
        Corner[] corners = [.. _problem.Vertices(gamma).Select(InFrame)];
        Unknown[] basis = corners.Aggregate(Basis().ToArray(), KeepFrozenStill);
        if (basis.Length == 0)
            return new Region(_problem, gamma, LmiStatus.Infeasible, null);

        MatrixInequality[] constraints =
        [
            .. corners.Select(corner => Homogeneous(basis, unknown => Decay(corner, unknown))),
            .. Bounds(basis, gamma),
            .. corners.Take(FreeGains ? 1 : 0).Select(unlimited => Homogeneous(basis, unknown => PoleDisc(unlimited, unknown))),
            MatrixInequality.Scalar(1, basis.Select(unknown => -unknown.W.Trace() / LargestTrace)),
        ];
        LmiSolution solution = MaxDetSolver.Solve(Homogeneous(basis, unknown => unknown.W), constraints, Gap, cancel);
        if (solution.X is null)
            return new Region(_problem, gamma, solution.Status, null);

        (Matrix w, Matrix y) = Combine(basis, solution.X);
        RegionProblem solved = FreeGains ? _problem.WithGain(_torqueScale * y * w.Inverse() * _toFrame) : _problem;
        Matrix inSi = _frame * w.TransposeAndMultiply(_frame);

        // The cap on the trace only keeps an unbounded problem finite. Where it matters, a larger region exists.
        LmiStatus status = w.Trace() > LargestTrace / 100 ? LmiStatus.Stalled : solution.Status;
        return new Region(solved, gamma, status, (inSi + inSi.Transpose()) / 2);
    }

    private IEnumerable<Unknown> Basis()
    {
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                Matrix w = CreateMatrix.Dense<double>(Size, Size);
                w[i, j] = w[j, i] = 1;
                yield return new Unknown(w, FreeGains ? 0 * _gain : _gain * w);
            }
            for (int actuator = 0; FreeGains && actuator < _gain.RowCount; actuator++)
            {
                Matrix y = 0 * _gain;
                y[actuator, i] = 1;
                yield return new Unknown(CreateMatrix.Dense<double>(Size, Size), y);
            }
        }
    }

    private Corner InFrame(Vertex vertex)
    {
        Matrix drift = _toFrame * vertex.Drift * _frame / _ratePerS, input = _toFrame * vertex.Input * _torqueScale / _ratePerS;
        if (vertex.Frozen == 0)
            return new Corner(drift, input, CreateMatrix.DenseIdentity<double>(Size), null);
        var parts = (drift + (input * _gain)).Svd();
        int moving = Size - vertex.Frozen;
        return new Corner(
            drift, input, parts.VT.SubMatrix(0, moving, 0, Size), parts.U.SubMatrix(0, Size, moving, vertex.Frozen));
    }

    /// <summary>A basis of the unknowns for which A W ℓ = 0.</summary>
    private static Unknown[] KeepFrozenStill(Unknown[] basis, Corner corner)
    {
        if (corner.Frozen is null || basis.Length == 0)
            return basis;
        IEnumerable<double[]> residuals = basis.Select(unknown => (corner.Flow(unknown) * corner.Frozen).ToColumnMajorArray());
        var parts = CreateMatrix.DenseOfColumnArrays(residuals).Svd();
        int rank = parts.S.Count(value => value > Rounding);
        return rank == 0 ? basis : [.. parts.VT.ToRowArrays().Skip(rank).Select(weights => Combine(basis, weights))];
    }

    private Matrix Decay(Corner corner, Unknown unknown)
    {
        Matrix shifted = corner.Flow(unknown) + (_decayPerS / _ratePerS * unknown.W);
        Matrix half = corner.Moving * shifted.TransposeAndMultiply(corner.Moving);
        return -(half + half.Transpose());
    }

    private Matrix PoleDisc(Corner corner, Unknown unknown)
    {
        Matrix flow = corner.Flow(unknown) * (_ratePerS / _fastestPoleRadS!.Value);
        return unknown.W.Append(flow).Stack(flow.Transpose().Append(unknown.W));
    }

    private IEnumerable<MatrixInequality> Bounds(Unknown[] basis, double gamma)
    {
        Matrix rows = _problem.Bounds(gamma) * _frame;
        foreach ((int i, Vector<double> row) in rows.EnumerateRowsIndexed())
        {
            if (!FreeGains || i >= _gain.RowCount)
            {
                yield return MatrixInequality.Scalar(1, basis.Select(unknown => -(row * unknown.W * row)));
                continue;
            }

            // γ² y W⁻¹ yᵀ ≤ 1, by its Schur complement.
            Matrix Bordered(Unknown unknown) => CreateMatrix.Dense(Size + 1, Size + 1, (r, c) =>
                r < Size && c < Size ? unknown.W[r, c] : r == c ? 0 : gamma * unknown.Y[i, Math.Min(r, c)]);
            Matrix lastOne = CreateMatrix.DenseDiagonal(Size + 1, Size + 1, k => k == Size ? 1.0 : 0);
            yield return new MatrixInequality(lastOne, basis.Select(Bordered));
        }
    }

    private static MatrixInequality Homogeneous(Unknown[] basis, Func<Unknown, Matrix> term) =>
        new(0 * term(basis[0]), basis.Select(term));

    private static Unknown Combine(Unknown[] basis, double[] weights) => basis
        .Select((unknown, k) => new Unknown(weights[k] * unknown.W, weights[k] * unknown.Y))
        .Aggregate((sum, next) => new Unknown(sum.W + next.W, sum.Y + next.Y));

    private sealed record Unknown(Matrix W, Matrix Y);

    /// <summary>
    /// A vertex in the round frame. Moving's rows are blind to its rest points, and Frozen's columns are the ℓ.
    /// </summary>
    private sealed record Corner(Matrix Drift, Matrix Input, Matrix Moving, Matrix? Frozen)
    {
        /// <summary>A W.</summary>
        public Matrix Flow(Unknown unknown) => (Drift * unknown.W) + (Input * unknown.Y);
    }
}
