namespace Actuator.Design.Arms;

/// <summary>
/// u = psat(G(q) − Kp (q − target) − Kd q̇), joint by joint and in continuous time (the paper's section 3.2.2).
/// </summary>
public sealed class PdGravityController : IArmController
{
    private readonly IEulerLagrangeSystem _system;
    private readonly double[] _kp, _kd, _target, _mass;
    private readonly JointDrive[] _drives;

    /// <summary>Each list has one entry for each joint. Gains are in N·m/rad and N·m·s/rad.</summary>
    public PdGravityController(
        IEulerLagrangeSystem system,
        IEnumerable<JointDrive> drives,
        IEnumerable<double> kp,
        IEnumerable<double> kd,
        IEnumerable<double> targetRad)
    {
        (_system, _mass) = (system, new double[system.Joints * system.Joints]);
        (_drives, _kp, _kd, _target) = ([.. drives], [.. kp], [.. kd], [.. targetRad]);
        if (new[] { _drives.Length, _kp.Length, _kd.Length, _target.Length }.Any(length => length != system.Joints))
            throw new ArgumentException($"The drives, the gains and the target need {system.Joints} entries each.");
    }

    public double SamplePeriodS => 0;

    public void Torque(double timeS, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, Span<double> torque)
    {
        _system.GravityTorque(position, torque);
        for (int i = 0; i < _kp.Length; i++)
            torque[i] = _drives[i].Limit(torque[i] - (_kp[i] * (position[i] - _target[i])) - (_kd[i] * velocity[i]), velocity[i]);
    }

    /// <summary>Kinetic energy plus the energy in the springs Kp, in joules.</summary>
    public double Lyapunov(double timeS, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        _system.MassMatrix(position, _mass);
        int n = _kp.Length;
        double twice = 0;
        for (int i = 0; i < n; i++)
        {
            double error = position[i] - _target[i];
            twice += _kp[i] * error * error;
            for (int j = 0; j < n; j++)
                twice += velocity[i] * _mass[(i * n) + j] * velocity[j];
        }
        return twice / 2;
    }
}
