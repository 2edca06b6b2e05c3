namespace Actuator.Design.Arms;

/// <summary>One rigid link and the joint at its base.</summary>
/// <param name="MassKg">Its mass.</param>
/// <param name="LengthM">From its joint to the next.</param>
/// <param name="CentreOfMassM">From its joint, along the link.</param>
/// <param name="InertiaKgM2">About its centre of mass.</param>
/// <param name="DampingNmS">Viscous friction of its joint.</param>
public sealed record ArmLink(double MassKg, double LengthM, double CentreOfMassM, double InertiaKgM2, double DampingNmS);

/// <summary>A chain in a vertical plane. The first angle is from the horizontal, and each other from the link before.</summary>
public sealed class PlanarArm : IEulerLagrangeSystem
{
    private const int StackJoints = 64;

    private readonly ArmLink[] _links;
    private readonly double _gravity;

    // With headings θ from the horizontal, the mass matrix is coupling[i, j] cos(θi − θj), and gravity g moment[i] cos θi.
    private readonly double[,] _coupling;
    private readonly double[] _moment;

    public PlanarArm(IEnumerable<ArmLink> links, double gravityMPerS2)
    {
        _links = [.. links];
        ArgumentOutOfRangeException.ThrowIfZero(_links.Length, nameof(links));
        (_gravity, _coupling, _moment) = (gravityMPerS2, new double[Joints, Joints], new double[Joints]);
        double outboardKg = 0;
        for (int j = Joints - 1; j >= 0; j--)
        {
            (double mass, double length, double centre, double inertia, _) = _links[j];
            _moment[j] = (mass * centre) + (outboardKg * length);
            _coupling[j, j] = inertia + (mass * centre * centre) + (outboardKg * length * length);
            for (int i = 0; i < j; i++)
                _coupling[i, j] = _coupling[j, i] = _links[i].LengthM * _moment[j];
            outboardKg += mass;
        }
    }

    public IReadOnlyList<ArmLink> Links => _links;

    public int Joints => _links.Length;

    public void MassMatrix(ReadOnlySpan<double> position, Span<double> mass)
    {
        int n = Joints;
        Span<(double Sin, double Cos)> heading = n <= StackJoints ? stackalloc (double, double)[n] : new (double, double)[n];
        Headings(position, heading);

        // A joint moves every link beyond it, so each entry sums the block below and to the right of it.
        for (int i = n - 1; i >= 0; i--)
        {
            double row = 0;
            for (int j = n - 1; j >= 0; j--)
            {
                row += _coupling[i, j] * ((heading[i].Cos * heading[j].Cos) + (heading[i].Sin * heading[j].Sin));
                mass[(i * n) + j] = row + (i + 1 < n ? mass[((i + 1) * n) + j] : 0);
            }
        }
    }

    public void CoriolisTorque(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, Span<double> torque)
    {
        int n = Joints;
        Span<(double Sin, double Cos)> heading = n <= StackJoints ? stackalloc (double, double)[n] : new (double, double)[n];
        Headings(position, heading);
        double sum = 0;
        for (int i = n - 1; i >= 0; i--)
        {
            double rate = 0;
            for (int j = 0; j < n; j++)
            {
                rate += velocity[j];
                sum += _coupling[i, j] * ((heading[i].Sin * heading[j].Cos) - (heading[i].Cos * heading[j].Sin)) * rate * rate;
            }
            torque[i] = sum;
        }
    }

    public void GravityTorque(ReadOnlySpan<double> position, Span<double> torque)
    {
        double heading = 0;
        for (int i = 0; i < Joints; i++)
        {
            heading += position[i];
            torque[i] = _gravity * _moment[i] * Math.Cos(heading);
        }
        for (int i = Joints - 2; i >= 0; i--)
            torque[i] += torque[i + 1];
    }

    public void DampingTorque(ReadOnlySpan<double> velocity, Span<double> torque)
    {
        for (int i = 0; i < Joints; i++)
            torque[i] = _links[i].DampingNmS * velocity[i];
    }

    private static void Headings(ReadOnlySpan<double> position, Span<(double Sin, double Cos)> heading)
    {
        double angle = 0;
        for (int i = 0; i < heading.Length; i++)
        {
            angle += position[i];
            heading[i] = Math.SinCos(angle);
        }
    }
}
