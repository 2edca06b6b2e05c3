using System.Numerics;

namespace Actuator.Design.Frequency;

/// <summary>One axis, m q̈ + d q̇ + k q + τc sign q̇ = u, with its drive and its no-load speed.</summary>
internal sealed record ServoAxis(
    double InertiaKgM2, double DampingNmS, double StiffnessNmRad, double CoulombNm, double MaxSpeedRadS, JointDrive Drive)
{
    public static ServoAxis Paper { get; } = new(1, 0.05, 0, 0, 4, new JointDrive(400));

    /// <summary>The fixed torque limit that stands in for the power limit in the approximate model.</summary>
    public double ApproximateLimitNm => Drive.BudgetW / MaxSpeedRadS;

    /// <summary>G(jω), from torque to velocity.</summary>
    public Complex Mobility(double omegaRadS) => 1 / Impedance(omegaRadS);

    public Complex Impedance(double omegaRadS) => new(DampingNmS, (InertiaKgM2 * omegaRadS) - (StiffnessNmRad / omegaRadS));
}

/// <summary>u = −(Kp q + Ki ∫q + Kd q̇), in SI units.</summary>
internal sealed record PidGains(double Kp, double Ki, double Kd);
