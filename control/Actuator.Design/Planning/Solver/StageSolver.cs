namespace Actuator.Design.Planning.Solver;

/// <summary>Solves a <see cref="StageProblem"/> from any start, reusing its memory.</summary>
internal sealed class StageSolver
{
    private readonly Trajectory _at;
    private readonly PredictorCorrector _quick;
    private readonly DualBound _bound;
    private readonly double[] _work;
    private PenaltyBarrier? _sure;

    public StageSolver(StageProblem problem)
    {
        _at = new Trajectory(problem);
        (_quick, _bound, _work) = (new PredictorCorrector(_at), new DualBound(_at), _at.NewPerRow());
    }

    public Trajectory Solution => _at;

    public int Iterations => _quick.Iterations + (_sure?.Iterations ?? 0);

    /// <summary>No feasible plan costs less.</summary>
    public double LowestCost { get; private set; }

    /// <param name="start">The first state.</param>
    /// <param name="elapsedSteps">If given, starts from the previous solution, this many stages on.</param>
    /// <param name="cancel">Checked at every iteration.</param>
    public PlanStatus Solve(ReadOnlySpan<double> start, int? elapsedSteps, CancellationToken cancel)
    {
        _quick.Iterations = 0;
        _sure?.Iterations = 0;
        LowestCost = 0;
        if (elapsedSteps is int elapsed && Lanes.Peak(_at.Multipliers) > 0 && StartWarm(start, elapsed) && _quick.Run(cancel))
            return Certify();

        Array.Clear(_at.Multipliers);
        if (!StartCold(start, stiffness: 0))
            return PlanStatus.NotFound;
        LowestCost = _at.Cost;
        if (_at.Violation <= 0)
            return PlanStatus.Global;

        double stageCost = StageCost();
        StartCold(start, stageCost);
        _quick.Centre(margin: 0.5, product: 0.1 * StageCost());
        if (_quick.Run(cancel))
            return Certify();
        if (_bound.ProvesInfeasible())
            return PlanStatus.Infeasible;

        StartCold(start, 100 * stageCost);
        _sure ??= new PenaltyBarrier(_at, _bound);
        PlanStatus status = _sure.Run(StageCost(), cancel);
        return status is PlanStatus.Local or PlanStatus.Feasible && Certify() == PlanStatus.Global ? PlanStatus.Global : status;
    }

    private PlanStatus Certify()
    {
        LowestCost = Math.Clamp(_bound.LowestCost(), Math.Min(LowestCost, _at.Cost), _at.Cost);
        return _at.Cost - LowestCost <= Tolerances.GlobalGap * _at.Cost ? PlanStatus.Global : PlanStatus.Local;
    }

    // The size of the multipliers follows the dearest stage, whatever the horizon.
    private double StageCost() =>
        Math.Max(Math.Max(Lanes.Peak(_at.StageCosts()), _at.Cost / _at.Problem.Steps), 1e-4 * _at.Problem.FullInputCost);

    // The optimum without constraints, but with a spring of this stiffness that pulls each band towards its middle.
    private bool StartCold(ReadOnlySpan<double> start, double stiffness)
    {
        Lanes.Clear(_at.Z);
        for (int row = 0; row < _at.Problem.Rows.Length; row++)
            _at.Of(_work, row).Fill(_at.Problem.Rows[row].IsBandEdge ? stiffness : 0);
        _at.SetHessian(1, null, _work);
        if (!_at.Newton.Factor())
            return false;
        Follow(start, withOffset: true);
        for (int i = 0; i < _work.Length; i++)
            _work[i] *= _at.Values[i] + 1;
        _at.FindStep(1, _work);
        _at.Move(1);
        return double.IsFinite(_at.Cost);
    }

    // Shifts the last solution, and steers it to the new start with the feedback of the last factorisation.
    private bool StartWarm(ReadOnlySpan<double> start, int elapsed)
    {
        (int steps, int inputs) = (_at.Problem.Steps, _at.Problem.Inputs);
        for (int row = 0; row < _at.Problem.Rows.Length; row++)
        {
            Span<double> multipliers = _at.Of(_at.Multipliers, row);
            multipliers[elapsed..].CopyTo(multipliers);
        }
        foreach (double[] lane in _at.Z)
            lane.AsSpan(elapsed).CopyTo(lane);
        for (int k = steps - elapsed; k < steps; k++)
        {
            for (int p = 0; p < inputs; p++)
                _at.Z[p][k] = k > 0 ? _at.Z[p][k - 1] : 0;
            Extend(k);
        }

        Array.Clear(_work);
        _at.SetHessian(1, null, _work);
        if (!_at.Newton.Factor())
            return false;
        Follow(start, withOffset: false);
        _quick.Centre(margin: 1e-3, product: 1e-6 * StageCost());
        return true;
    }

    private void Extend(int stage)
    {
        StageProblem problem = _at.Problem;
        for (int i = 0; i < problem.States; i++)
        {
            double next = problem.Dynamics[i, problem.Width];
            for (int j = 0; j < problem.Width; j++)
                next += problem.Dynamics[i, j] * _at.Z[j][stage];
            _at.Z[problem.Inputs + i][stage + 1] = next;
        }
    }

    // Moves the first state to the start, and the rest under feedback, so that an unstable model stays bounded.
    private void Follow(ReadOnlySpan<double> start, bool withOffset)
    {
        Lanes.Clear(_at.Newton.Gradient);
        for (int i = 0, j = _at.Problem.Inputs; i < start.Length; i++, j++)
            _at.Step[j][0] = start[i] - _at.Z[j][0];
        _at.Newton.Solve(_at.Step, withOffset);
        _at.Move(1);
    }
}
