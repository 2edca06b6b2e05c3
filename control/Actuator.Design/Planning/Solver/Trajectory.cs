using System.Runtime.CompilerServices;

namespace Actuator.Design.Planning.Solver;

/// <summary>
/// The solver's iterate, which always obeys the dynamics, and the pieces of a Newton step from it. Per-row quantities are
/// flat: all the stages of the first row, then of the second.
/// </summary>
internal sealed class Trajectory
{
    private readonly StageRow[] _rows;
    private readonly int _steps;
    private readonly (int Row, int Column, double Value)[] _weights, _finalWeights;
    private readonly double[][] _scratch, _costGradient;

    public Trajectory(StageProblem problem)
    {
        (Problem, _rows, _steps, Newton) = (problem, problem.Rows, problem.Steps, new Riccati(problem));
        _weights = [.. problem.Weight.EnumerateIndexed().Where(entry => entry.Item3 != 0)];
        _finalWeights = [.. problem.FinalWeight.EnumerateIndexed().Where(entry => entry.Item3 != 0)];
        (Z, Step, _costGradient) = (NewLanes(), NewLanes(), NewLanes());
        _scratch = Lanes.New(problem.Width + 1, _steps);
        (Values, Multipliers) = (NewPerRow(), NewPerRow());
    }

    public StageProblem Problem { get; }

    public Riccati Newton { get; }

    /// <summary>By variable, inputs first, and then by stage from 0 to N.</summary>
    public double[][] Z { get; }

    public double[][] Step { get; }

    /// <summary>The rows at Z; positive where one is broken.</summary>
    public double[] Values { get; }

    public double[] Multipliers { get; }

    public double Cost { get; private set; }

    public double Violation => Lanes.Peak(Values);

    public double[] NewPerRow() => new double[_rows.Length * _steps];

    public Span<double> Of(double[] perRow, int row) => perRow.AsSpan(row * _steps, _steps);

    /// <summary>Adds a multiple of the step, and brings the cost and the values up to date.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Move(double fraction)
    {
        for (int j = 0; j < Z.Length; j++)
            Lanes.Add(Z[j], fraction, Step[j]);
        for (int row = 0; row < _rows.Length; row++)
            _rows[row].Form.Evaluate(Z, Of(Values, row));
        Cost = CostOf(Z, _costGradient);
    }

    /// <summary>The cost after a fraction f of the step is Cost + Slope f + Curve f².</summary>
    public (double Slope, double Curve) CostAlongStep()
    {
        double slope = 0;
        for (int j = 0; j < Z.Length; j++)
            slope += Lanes.Dot(_costGradient[j], Step[j]);
        return (slope, CostOf(Step, Newton.Gradient));
    }

    /// <summary>The running cost of each stage, in a lane that the next step overwrites.</summary>
    public ReadOnlySpan<double> StageCosts()
    {
        double[] costs = _scratch[0];
        Array.Clear(costs);
        for (int j = 0; j < Z.Length; j++)
            Lanes.Add(costs, 0.5, Z[j], _costGradient[j]);
        return costs;
    }

    /// <summary>
    /// Sets the Hessian to that of the weighted cost, plus each row's by curvature, plus its gradient squared by stiffness.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public void SetHessian(double costWeight, double[]? curvature, double[] stiffness)
    {
        Newton.ResetHessian(costWeight);
        for (int row = 0; row < _rows.Length; row++)
        {
            if (curvature is not null)
                _rows[row].Form.AddCurvature(Of(curvature, row), Newton);
            _rows[row].Form.AddGradientSquare(Z, Of(stiffness, row), Newton, _scratch);
        }
    }

    /// <summary>Adds to the Hessian that of ½ stiffness (u / limit)², for every input at every stage.</summary>
    public void Stiffen(double stiffness)
    {
        Array.Fill(_scratch[0], stiffness);
        for (int input = 0; input < Problem.Inputs; input++)
            _rows[2 * input].Form.AddGradientSquare(Z, _scratch[0], Newton, _scratch);
    }

    /// <summary>
    /// Steps against the gradient of the weighted cost plus each row's by force. Returns twice the predicted fall.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public double FindStep(double costWeight, double[] force)
    {
        Lanes.Clear(Newton.Gradient);
        for (int j = 0; j < Z.Length; j++)
        {
            Lanes.Add(Newton.Gradient[j], costWeight, _costGradient[j]);
            Step[j][0] = 0;
        }
        for (int row = 0; row < _rows.Length; row++)
            _rows[row].Form.AddGradient(Z, Of(force, row), Newton.Gradient);
        return Newton.Solve(Step);
    }

    /// <summary>Adds to each row's lane its slope along the step.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddSlopes(double[] perRow)
    {
        for (int row = 0; row < _rows.Length; row++)
            _rows[row].Form.AddSlope(Z, Step, Of(perRow, row));
    }

    /// <summary>Adds to each row's lane a multiple of what its slope misses over the whole step.</summary>
    [MethodImpl(Lanes.Hot)]
    public void AddCurves(double scale, double[] perRow)
    {
        for (int row = 0; row < _rows.Length; row++)
            _rows[row].Form.AddQuadraticPart(Step, scale, Of(perRow, row));
    }

    private double[][] NewLanes() => Lanes.New(Problem.Width, _steps + 1);

    [MethodImpl(Lanes.Hot)]
    private double CostOf(double[][] z, double[][] gradient)
    {
        Lanes.Clear(gradient);
        foreach ((int row, int column, double value) in _weights)
            Lanes.Add(gradient[row].AsSpan(0, _steps), 2 * value, z[column]);
        int inputs = Problem.Inputs;
        foreach ((int row, int column, double value) in _finalWeights)
            gradient[inputs + row][_steps] += 2 * value * z[inputs + column][_steps];
        double twice = 0;
        for (int j = 0; j < z.Length; j++)
            twice += Lanes.Dot(z[j], gradient[j]);
        return twice / 2;
    }
}
