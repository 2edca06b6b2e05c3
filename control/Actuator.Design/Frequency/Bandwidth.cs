namespace Actuator.Design.Frequency;

internal enum ActiveLimit
{
    Speed,
    Power,
    Torque,
}

/// <summary>The highest frequency, which is zero if the amplitude is out of reach, and what the axis needs there.</summary>
internal sealed record BandwidthLimit(double RadS, ActiveLimit Limit, double PeakPowerW, double PeakTorqueNm);

/// <summary>The fastest sine that an axis can follow at −3 dB, whatever its controller (the paper's section 2.2).</summary>
internal sealed class Bandwidth
{
    private const int ScanPoints = 400;

    private readonly ServoAxis _axis;
    private readonly JointDrive _drive;
    private readonly double _swingRad;

    private Bandwidth(ServoAxis axis, JointDrive drive, double commandRad) =>
        (_axis, _drive, _swingRad) = (axis, drive, commandRad / Math.Sqrt(2));

    /// <summary>Under the power and speed limits alone.</summary>
    public static BandwidthLimit Exact(ServoAxis axis, double commandRad) =>
        new Bandwidth(axis, new JointDrive(axis.Drive.BudgetW), commandRad).Highest();

    /// <summary>Under the speed limit and the fixed torque limit that stands in for power.</summary>
    public static BandwidthLimit Approximate(ServoAxis axis, double commandRad) =>
        new Bandwidth(axis, new JointDrive(double.PositiveInfinity, 0, axis.ApproximateLimitNm), commandRad).Highest();

    /// <summary>As <see cref="Exact"/>, with the drive's copper loss and torque limit too.</summary>
    public static BandwidthLimit WithDrive(ServoAxis axis, double commandRad) =>
        new Bandwidth(axis, axis.Drive, commandRad).Highest();

    private BandwidthLimit Highest()
    {
        double above = _axis.MaxSpeedRadS / _swingRad;
        if (Reaches(above))
            return At(above, ActiveLimit.Speed);

        // Demand rises with frequency above a spring's resonance. Below it there can be windows, so it is scanned.
        double mass = _axis.InertiaKgM2, resonance = Math.Sqrt(_axis.StiffnessNmRad / mass);
        double leastTorque = Math.Sqrt(Math.Max(0, (resonance * resonance) - (Math.Pow(_axis.DampingNmS / mass, 2) / 2)));
        double top = Math.Min(above, resonance);
        IEnumerable<double> scan = Enumerable.Range(0, ScanPoints + 1).Select(i => top * i / ScanPoints);
        foreach (double omega in scan.Append(Math.Min(top, leastTorque)).Distinct().OrderDescending())
        {
            if (Reaches(omega))
            {
                double highest = Search.Edge(Reaches, omega, above, 1e-15 * above);
                return At(highest, Tighter(highest));
            }
            above = omega;
        }
        return At(0, Tighter(0));
    }

    private bool Reaches(double omega) => PeakTorqueNm(omega) <= _drive.MaxTorqueNm && PeakPowerW(omega) <= _drive.BudgetW;

    private ActiveLimit Tighter(double omega) =>
        PeakTorqueNm(omega) / _drive.MaxTorqueNm > PeakPowerW(omega) / _drive.BudgetW ? ActiveLimit.Torque : ActiveLimit.Power;

    private BandwidthLimit At(double omega, ActiveLimit limit) => new(omega, limit, PeakPowerW(omega), PeakTorqueNm(omega));

    private double ReactiveNm(double omega) => _swingRad * Math.Abs(_axis.StiffnessNmRad - (_axis.InertiaKgM2 * omega * omega));

    private double ViscousNm(double omega) => _swingRad * _axis.DampingNmS * omega;

    private double PeakTorqueNm(double omega) => double.Hypot(ReactiveNm(omega), ViscousNm(omega)) + _axis.CoulombNm;

    // The peak lies in the quarter cycle where all three torques push along the motion. Friction always costs power.
    private double PeakPowerW(double omega)
    {
        double reactive = ReactiveNm(omega), viscous = ViscousNm(omega);
        double PowerW(double angle) => _drive.PowerW(
            (reactive * Math.Cos(angle)) + (viscous * Math.Sin(angle)) + _axis.CoulombNm, _swingRad * omega * Math.Sin(angle));
        return Search.Peak(PowerW, power => power, 0, Math.PI / 2, steps: 30);
    }
}
