using System.Runtime.CompilerServices;

namespace Actuator.Design.Planning.Solver;

/// <summary>
/// Mehrotra's primal-dual interior-point method: rows + slacks = 0, with slack × multiplier driven to zero.
/// It is quick but has no guarantee on a non-convex problem, so it gives up early and leaves that to <see
/// cref="PenaltyBarrier"/>.
/// </summary>
internal sealed class PredictorCorrector(Trajectory at)
{
    private const int MostIterations = 60, MostShortSteps = 8;
    private const double ShortStep = 0.02;

    private readonly double[] _slack = at.NewPerRow(), _slackStep = at.NewPerRow(), _multiplierStep = at.NewPerRow();
    private readonly double[] _aim = at.NewPerRow(), _work = at.NewPerRow();

    public int Iterations { get; set; }

    /// <summary>Gives every row at least a margin of slack, and at least a product of slack and multiplier.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Centre(double margin, double product)
    {
        (double[] values, double[] multipliers) = (at.Values, at.Multipliers);
        for (int i = 0; i < _slack.Length; i++)
        {
            _slack[i] = Math.Max(Math.Abs(values[i]), margin);
            multipliers[i] = Math.Max(multipliers[i], product / _slack[i]);
        }
    }

    /// <summary>True if it reached a strict local minimum.</summary>
    public bool Run(CancellationToken cancel)
    {
        for (int iteration = 0, shortSteps = 0; iteration < MostIterations && shortSteps < MostShortSteps; iteration++)
        {
            cancel.ThrowIfCancellationRequested();
            Iterations++;
            SetStiffness();
            at.SetHessian(1, at.Multipliers, _work);
            bool convex = at.Newton.Factor();
            if (!convex)
            {
                at.SetHessian(1, null, _work);
                if (!at.Newton.Factor())
                    return false;
            }

            Array.Clear(_aim);
            Array.Clear(_slackStep);
            double gap = Lanes.Dot(_slack, at.Multipliers), allowed = Tolerances.Optimality * at.Cost;
            double fall = FindStep();
            if (gap <= allowed && fall <= allowed && at.Violation <= Tolerances.Feasibility)
                return convex;

            (double primal, double dual) = Reach();
            double shrink = GapAfter(Math.Min(1, primal), Math.Min(1, dual)) / gap;
            double fraction = Math.Min(1, Math.Min(primal, dual));
            Aim(Math.Max(shrink * shrink * shrink * gap, 0.1 * allowed) / _slack.Length, fraction);
            FindStep();

            (primal, dual) = Reach();
            (primal, dual) = (Math.Min(1, 0.995 * primal), Math.Min(1, 0.995 * dual));
            if (!(primal > 0 && dual > 0 && double.IsFinite(fall)))
                return false;
            shortSteps = primal < ShortStep ? shortSteps + 1 : 0;
            at.Move(primal);
            Lanes.Add(_slack, primal, _slackStep);
            Lanes.Add(at.Multipliers, dual, _multiplierStep);
        }
        return false;
    }

    [MethodImpl(Lanes.Hot)]
    private void SetStiffness()
    {
        (double[] work, double[] multipliers, double[] slack) = (_work, at.Multipliers, _slack);
        for (int i = 0; i < work.Length; i++)
            work[i] = multipliers[i] / slack[i];
    }

    // The corrector aims at the central path, less the second-order terms that the predictor revealed.
    [MethodImpl(Lanes.Hot)]
    private void Aim(double product, double trust)
    {
        Array.Fill(_aim, product);
        Lanes.Add(_aim, -trust, _slackStep, _multiplierStep);
        Array.Clear(_slackStep);
        at.AddCurves(trust * trust, _slackStep);
    }

    // On entry the slack step holds the rows' expected curves.
    [MethodImpl(Lanes.Hot)]
    private double FindStep()
    {
        (double[] slack, double[] multipliers, double[] values) = (_slack, at.Multipliers, at.Values);
        (double[] slackStep, double[] multiplierStep, double[] aim, double[] force) = (_slackStep, _multiplierStep, _aim, _work);
        for (int i = 0; i < slack.Length; i++)
        {
            slackStep[i] += values[i] + slack[i];
            force[i] = (aim[i] + (multipliers[i] * slackStep[i])) / slack[i];
        }
        double fall = at.FindStep(1, force);
        at.AddSlopes(slackStep);
        for (int i = 0; i < slack.Length; i++)
        {
            multiplierStep[i] = ((aim[i] + (multipliers[i] * slackStep[i])) / slack[i]) - multipliers[i];
            slackStep[i] = -slackStep[i];
        }
        return fall;
    }

    private (double Primal, double Dual) Reach() => (Reach(_slack, _slackStep), Reach(at.Multipliers, _multiplierStep));

    // The fraction of the step, up to 2, at which a value first reaches zero.
    [MethodImpl(Lanes.Hot)]
    private static double Reach(double[] values, double[] step)
    {
        double reach = 2;
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] + (reach * step[i]) < 0)
                reach = -values[i] / step[i];
        }
        return reach;
    }

    [MethodImpl(Lanes.Hot)]
    private double GapAfter(double primal, double dual)
    {
        (double[] slack, double[] multipliers) = (_slack, at.Multipliers);
        (double[] slackStep, double[] multiplierStep) = (_slackStep, _multiplierStep);
        double gap = 0;
        for (int i = 0; i < slack.Length; i++)
            gap += (slack[i] + (primal * slackStep[i])) * (multipliers[i] + (dual * multiplierStep[i]));
        return gap;
    }
}
