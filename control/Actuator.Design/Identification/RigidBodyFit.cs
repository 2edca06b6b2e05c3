using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Identification;

/// <summary>J·a = u(t − delay) − damping·v − coulomb·sign(v) − load.</summary>
/// <param name="InertiaKgM2">J.</param>
/// <param name="DampingNmS">Viscous friction.</param>
/// <param name="CoulombNm">Dry friction.</param>
/// <param name="LoadNm">Against the positive direction.</param>
/// <param name="DelayS">From a sample until the current loop has its command.</param>
/// <param name="UnexplainedShare">The RMS of the motion that the model leaves, over that which it was given to explain.</param>
internal sealed record RigidBody(
    Estimate InertiaKgM2, Estimate DampingNmS, Estimate CoulombNm, Estimate LoadNm, Estimate DelayS, double UnexplainedShare);

/// <summary>
/// Fits positions to twice-integrated torques, so that the encoder's steps are never differentiated. Each short stretch has its
/// own starting position and speed, which keeps errors of torque from adding up.
/// </summary>
/// <param name="periodS">Of the records.</param>
/// <param name="countRad">The encoder's step.</param>
/// <param name="stretchPeriods">Long enough for the torque to bend the path by many counts.</param>
internal sealed class RigidBodyFit(double periodS, double countRad, int stretchPeriods)
{
    private const int Unknowns = 5;
    private const int DelayIterations = 6;
    private const int LeastStretchesEachWay = 2;

    /// <summary>Null unless the shaft moved in both directions, and enough to tell the terms apart.</summary>
    public RigidBody? Fit(IEnumerable<MotionRecord> records, double delayGuessS)
    {
        var stretches =
            records.SelectMany(record => record.Stretches(stretchPeriods, countRad), (record, span) => (record, span)).ToList();
        int forwards = stretches.Count(stretch => stretch.span.Direction > 0);
        if (Math.Min(forwards, stretches.Count - forwards) < LeastStretchesEachWay)
            return null;

        double delay = delayGuessS / periodS;
        for (int iteration = 1; ; iteration++)
        {
            delay = Math.Clamp(delay, 0, MotionRecord.LongestDelay);
            Matrix<double>[] parts = [.. stretches.Select(stretch => Products(stretch.record, stretch.span, delay))];
            Matrix<double> all = parts.Aggregate((sum, part) => sum + part);
            Vector<double> solution = Solve(all);
            if (!solution.All(double.IsFinite) || solution[0] <= 0)
                return null;
            if (iteration == DelayIterations)
                return Summarise(parts, all, solution, delay);
            delay += solution[4] / solution[0];
        }
    }

    // The products of the regressors and, last, the positions, with each one's straight line taken out.
    private static Matrix<double> Products(MotionRecord record, (int First, int Count, int Direction) span, double delay)
    {
        Matrix<double> columns = Matrix<double>.Build.Dense(span.Count, Unknowns + 1);
        double area = 0, before = 0;
        for (int i = 0; i < span.Count; i++)
        {
            double position = record.PositionsRad[span.First + i] - record.PositionsRad[span.First], parabola = i * i / 2.0;
            (area, before) = (area + ((position + before) / 2), position);
            (double distance, double speed) = record.Response(span.First + i - delay);
            columns.SetRow(i, [distance, -area, -span.Direction * parabola, -parabola, -speed, position]);
        }

        Matrix<double> line =
            Matrix<double>.Build.Dense(span.Count, 2, (i, power) => power == 0 ? 1 : i - ((span.Count - 1) / 2.0))
            .NormalizeColumns(2);
        columns -= line * line.TransposeThisAndMultiply(columns);
        return columns.TransposeThisAndMultiply(columns);
    }

    private static Vector<double> Solve(Matrix<double> products)
    {
        Vector<double> scale = products.Diagonal().SubVector(0, Unknowns).PointwiseSqrt();
        Matrix<double> normal = products.SubMatrix(0, Unknowns, 0, Unknowns).PointwiseDivide(scale.OuterProduct(scale));
        return normal.Solve(products.Column(Unknowns, 0, Unknowns).PointwiseDivide(scale)).PointwiseDivide(scale);
    }

    // The residuals are far from white, so the uncertainty is the jackknife's: the scatter of fits that each lack one stretch.
    private RigidBody Summarise(Matrix<double>[] parts, Matrix<double> all, Vector<double> solution, double delay)
    {
        Vector<double>[] partial = [.. parts.Select(part => Solve(all - part))];
        Estimate Of(Func<Vector<double>, double> quantity)
        {
            double mean = partial.Average(quantity);
            double spread = 2 * Math.Sqrt((partial.Length - 1) * partial.Average(fit => Math.Pow(quantity(fit) - mean, 2)));
            return new Estimate(quantity(solution), double.IsFinite(spread) ? spread : double.PositiveInfinity);
        }

        double total = all[Unknowns, Unknowns], explained = solution * all.Column(Unknowns, 0, Unknowns);
        return new RigidBody(
            Of(fit => periodS * periodS / fit[0]),
            Of(fit => periodS * fit[1] / fit[0]),
            Of(fit => fit[2] / fit[0]),
            Of(fit => fit[3] / fit[0]),
            Of(fit => periodS * (delay + (fit[4] / fit[0]))),
            Math.Sqrt(Math.Max(0, 1 - (explained / total))));
    }
}
