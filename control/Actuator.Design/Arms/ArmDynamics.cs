namespace Actuator.Design.Arms;

/// <summary>A system's equations of motion at one state, ready to solve. It allocates nothing after construction.</summary>
internal sealed class ArmDynamics(IEulerLagrangeSystem system)
{
    private readonly int _joints = system.Joints;
    private readonly double[] _mass = new double[system.Joints * system.Joints];
    private readonly double[] _factor = new double[system.Joints * system.Joints];
    private readonly double[] _bias = new double[system.Joints];
    private readonly double[] _term = new double[system.Joints];

    /// <summary>M(q), row by row.</summary>
    public ReadOnlySpan<double> Mass => _mass;

    /// <summary>C q̇ + D q̇ + G: the torque that gives no acceleration.</summary>
    public ReadOnlySpan<double> Bias => _bias;

    public void MoveTo(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        system.MassMatrix(position, _mass);
        system.GravityTorque(position, _bias);
        system.CoriolisTorque(position, velocity, _term);
        AddTerm();
        system.DampingTorque(velocity, _term);
        AddTerm();
        Factorise();
    }

    public void Acceleration(ReadOnlySpan<double> torque, Span<double> acceleration)
    {
        for (int i = 0; i < _joints; i++)
            acceleration[i] = torque[i] - _bias[i];
        DivideByMass(acceleration);
    }

    /// <summary>Replaces a vector by M⁻¹ times it.</summary>
    public void DivideByMass(Span<double> vector)
    {
        int n = _joints;
        for (int i = 0; i < n; i++)
        {
            for (int k = 0; k < i; k++)
                vector[i] -= _factor[(i * n) + k] * vector[k];
            vector[i] /= _factor[(i * n) + i];
        }
        for (int i = n - 1; i >= 0; i--)
        {
            for (int k = i + 1; k < n; k++)
                vector[i] -= _factor[(k * n) + i] * vector[k];
            vector[i] /= _factor[(i * n) + i];
        }
    }

    private void AddTerm()
    {
        for (int i = 0; i < _joints; i++)
            _bias[i] += _term[i];
    }

    // Cholesky's method, written out because MathNet's allocates and this runs inside a control period.
    private void Factorise()
    {
        int n = _joints;
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rest = _mass[(i * n) + j];
                for (int k = 0; k < j; k++)
                    rest -= _factor[(i * n) + k] * _factor[(j * n) + k];
                if (i == j && rest <= 0)
                    throw new InvalidOperationException("The system's mass matrix is not positive definite.");
                _factor[(i * n) + j] = i == j ? Math.Sqrt(rest) : rest / _factor[(j * n) + j];
            }
        }
    }
}
