using System.Numerics;

namespace Actuator.Design.Frequency;

internal sealed record PhaseMargin(double CrossoverRadS, double MarginDeg)
{
    public double AfterDelayDeg(double delayS) => MarginDeg - double.RadiansToDegrees(CrossoverRadS * delayS);
}

/// <summary>A PID axis, opened at the torque demand, with a describing function in the loop.</summary>
internal sealed class OpenLoop(ServoAxis axis, PidGains gains)
{
    private const int ScanPoints = 120;

    public Complex Linear(double omegaRadS)
    {
        var s = new Complex(0, omegaRadS);
        return (gains.Kd + ((gains.Kp + (gains.Ki / s)) / s)) * axis.Mobility(omegaRadS);
    }

    public Complex WithPsat(double amplitudeNm, double omegaRadS) =>
        Linear(omegaRadS) * DescribingFunction.OfPsat(axis, amplitudeNm, omegaRadS);

    public Complex WithSaturation(double amplitudeNm, double omegaRadS) =>
        Linear(omegaRadS) * DescribingFunction.OfSaturation(axis.ApproximateLimitNm, amplitudeNm);

    public PhaseMargin? LinearMargin() => Margin(Linear);

    public PhaseMargin? PsatMargin(double amplitudeNm) => Margin(omega => WithPsat(amplitudeNm, omega));

    public PhaseMargin? SaturationMargin(double amplitudeNm) => Margin(omega => WithSaturation(amplitudeNm, omega));

    /// <summary>At the highest crossover, or null if the gain never reaches 1.</summary>
    private PhaseMargin? Margin(Func<double, Complex> response)
    {
        // No root of |L| = 1 lies above this bound, and a limit only lowers the gain.
        double mass = axis.InertiaKgM2, resonance = Math.Sqrt(axis.StiffnessNmRad / mass);
        double above = 2 * ((gains.Kd / mass) + Math.Sqrt(gains.Kp / mass) + Math.Cbrt(gains.Ki / mass) + resonance);
        IEnumerable<double> scan = Search.LogGrid(above * 1e-8, above, ScanPoints).Append(resonance * (1 + 1e-9));
        foreach (double omega in scan.Where(omega => omega > 0).OrderDescending())
        {
            if (response(omega).Magnitude >= 1)
            {
                double crossover = Search.Edge(w => response(w).Magnitude >= 1, omega, above, 1e-10 * omega);
                return new PhaseMargin(crossover, double.RadiansToDegrees((-response(crossover)).Phase));
            }
            above = omega;
        }
        return null;
    }
}
