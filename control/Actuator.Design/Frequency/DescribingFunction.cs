using System.Numerics;
using MathNet.Numerics.RootFinding;

namespace Actuator.Design.Frequency;

/// <summary>
/// The gain N from a torque demand A sin ωt to the first harmonic of the limited torque (the paper's section 2.1).
/// </summary>
internal static class DescribingFunction
{
    public static double OfSaturation(double limitNm, double amplitudeNm)
    {
        double ratio = Math.Min(1, limitNm / amplitudeNm);
        return 2 / Math.PI * (Math.Asin(ratio) + (ratio * Math.Sqrt(1 - (ratio * ratio))));
    }

    /// <summary>Lossless psat. Its velocity is A G N, so N stands on both sides of its own equation.</summary>
    /// <remarks>
    /// Plain iteration on N need not converge in deep saturation. Two nested bracketed searches always do: the outer for the
    /// velocity's phase, which lies between the plant's and zero, and the inner for its size.
    /// </remarks>
    public static Complex OfPsat(ServoAxis axis, double amplitudeNm, double omegaRadS)
    {
        Complex impedance = axis.Impedance(omegaRadS);
        double plantLag = Math.Abs(impedance.Phase);

        // An undamped resonance has no impedance, and the floor keeps its logarithm finite.
        double linearRatio = Math.Max(1e-30, axis.Drive.BudgetW * impedance.Magnitude / (amplitudeNm * amplitudeNm));
        if (linearRatio >= (1 + Math.Cos(plantLag)) / 2)
            return Complex.One;

        Complex AtLag(double lag)
        {
            double Excess(double logRatio) => logRatio + Math.Log(FirstHarmonic(Math.Exp(logRatio), lag).Magnitude / linearRatio);
            return FirstHarmonic(Math.Exp(Root(Excess, Math.Log(linearRatio), 0)), lag);
        }

        Complex gain = AtLag(Root(lag => lag + AtLag(lag).Phase - plantLag, 0, plantLag));

        // Below a spring's resonance the velocity leads, and the picture is mirrored.
        return impedance.Phase >= 0 ? gain : Complex.Conjugate(gain);
    }

    /// <summary>The paper's c_N + j s_N, for ratio = Pmax / (A² X) and φ = −lag.</summary>
    private static Complex FirstHarmonic(double ratio, double lag)
    {
        // The limit acts while 2ψ + φ is between α and 2π − α. Half angles keep the precision when the ratio is tiny.
        double halfSineSquared = Math.Pow(Math.Sin(lag / 2), 2) + ratio;
        if (halfSineSquared >= 1)
            return Complex.One;
        double alpha = 2 * Math.Asin(Math.Sqrt(halfSineSquared));
        double logarithm = Math.Log(Math.Pow(Math.Sin((alpha + lag) / 2), 2) / ratio);
        Complex limited = 2 * ratio * new Complex(Math.PI - alpha, logarithm);
        return (alpha + ((limited - Math.Sin(alpha)) * Complex.FromPolarCoordinates(1, -lag))) / Math.PI;
    }

    private static double Root(Func<double, double> rising, double low, double high)
    {
        if (rising(low) >= 0)
            return low;
        if (rising(high) <= 0)
            return high;
        return Brent.TryFindRoot(rising, low, high, 1e-12, 60, out double root)
            ? root
            : Search.Edge(x => rising(x) < 0, low, high, 1e-13);
    }
}
