using System.Numerics;

namespace Actuator.Host;

internal sealed record ResponsePoint(double Hz, double GainDb, double PhaseDeg);

/// <summary>A sine whose frequency changes linearly with time.</summary>
internal sealed record ChirpShape(double AmplitudeRad, double FromHz, double ToHz, double Seconds)
{
    private const double WindowCycles = 3;

    public double ReferenceRad(double timeS) => timeS < Seconds ? AmplitudeRad * Math.Sin(Phase(timeS)) : 0;

    /// <summary>
    /// The first harmonic of the position against the reference, at each whole hertz, or at 24 frequencies if the band holds
    /// few. Each is a weighted least-squares fit of a sine, a cosine and a constant over the cycles around that frequency.
    /// </summary>
    public IReadOnlyList<ResponsePoint> Response(IReadOnlyList<TracePoint> points)
    {
        List<(double AskedHz, ResponsePoint Point)> fits = [];
        foreach (double hz in Frequencies())
        {
            double centreS = FromHz == ToHz ? Seconds / 2 : Seconds * (hz - FromHz) / (ToHz - FromHz);
            if (Fit(points, Phase(centreS)) is not (Complex gain, double meanS))
                continue;
            double previousDeg = fits.Count > 0 ? fits[^1].Point.PhaseDeg : -90;
            double phaseDeg = previousDeg + Math.IEEERemainder(double.RadiansToDegrees(gain.Phase) - previousDeg, 360);
            double meanHz = double.Lerp(FromHz, ToHz, meanS / Seconds);
            fits.Add((hz, new ResponsePoint(meanHz, 20 * Math.Log10(Math.Max(gain.Magnitude, 1e-9)), phaseDeg)));
        }

        return [.. fits.Select((fit, i) =>
            MovedTo(fit.AskedHz, fit.Point, fits[Math.Min(i + 1, fits.Count - 1)].Point, fits[Math.Max(i - 1, 0)].Point))];
    }

    // A window at either end of the sweep is one-sided, so its fit is for another frequency. The neighbours give the slope back.
    private static ResponsePoint MovedTo(double hz, ResponsePoint point, ResponsePoint next, ResponsePoint previous)
    {
        double share = next.Hz > previous.Hz ? Math.Clamp((hz - point.Hz) / (next.Hz - previous.Hz), -3, 3) : 0;
        return new ResponsePoint(
            hz, point.GainDb + (share * (next.GainDb - previous.GainDb)),
            point.PhaseDeg + (share * (next.PhaseDeg - previous.PhaseDeg)));
    }

    private double Phase(double timeS) => Math.Tau * timeS * (FromHz + ((ToHz - FromHz) * timeS / (2 * Seconds)));

    private IEnumerable<double> Frequencies()
    {
        double low = Math.Min(FromHz, ToHz), high = Math.Max(FromHz, ToHz);
        return high - low >= 8
            ? Enumerable.Range((int)Math.Ceiling(low), (int)high - (int)Math.Ceiling(low) + 1).Select(hz => (double)hz)
            : Enumerable.Range(0, 24).Select(i => Math.Round(double.Lerp(low, high, i / 23.0), 6)).Distinct();
    }

    private (Complex Gain, double MeanS)? Fit(IReadOnlyList<TracePoint> points, double centrePhase)
    {
        const double HalfWindow = Math.PI * WindowCycles;
        double w = 0, s = 0, c = 0, y = 0, ss = 0, sc = 0, cc = 0, ys = 0, yc = 0, t = 0;
        for (int i = FirstFrom(points, centrePhase - HalfWindow); i < points.Count && points[i].TimeS < Seconds; i++)
        {
            double phase = Phase(points[i].TimeS);
            if (phase > centrePhase + HalfWindow)
                break;
            double weight = 1 + Math.Cos((phase - centrePhase) / WindowCycles), value = points[i].PositionRad / AmplitudeRad;
            (double sin, double cos) = Math.SinCos(phase);
            (w, s, c, y) = (w + weight, s + (weight * sin), c + (weight * cos), y + (weight * value));
            (ss, sc, cc) = (ss + (weight * sin * sin), sc + (weight * sin * cos), cc + (weight * cos * cos));
            (ys, yc, t) = (ys + (weight * value * sin), yc + (weight * value * cos), t + (weight * points[i].TimeS));
        }

        // Taking out the means leaves two equations.
        (ss, sc, cc, ys, yc) = (ss - (s * s / w), sc - (s * c / w), cc - (c * c / w), ys - (y * s / w), yc - (y * c / w));
        double determinant = (ss * cc) - (sc * sc);
        return determinant > 0.05 * w * w
            ? (new Complex((ys * cc) - (yc * sc), (yc * ss) - (ys * sc)) / determinant, t / w)
            : null;
    }

    private int FirstFrom(IReadOnlyList<TracePoint> points, double phase)
    {
        int low = 0, high = points.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = Phase(points[middle].TimeS) < phase ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
