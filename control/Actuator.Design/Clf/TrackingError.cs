using Actuator.Design.Arms;

namespace Actuator.Design.Clf;

/// <summary>A task's error at one state, where ë = J q̈ + drift. It allocates nothing after construction.</summary>
internal sealed class TrackingError(TrackingTask task)
{
    // Below this fraction of the Jacobian's size a direction counts as singular, and gets less than it asks for.
    private const double Singular = 1e-2;

    // Joints that the output leaves free are slowed at this rate.
    private const double FreeJointDampingPerS = 10;

    private readonly int _joints = task.System.Joints, _outputs = task.Output.Count;
    private readonly ArmDynamics _dynamics = new(task.System);
    private readonly double[] _error = new double[2 * task.Output.Count], _drift = new double[task.Output.Count];
    private readonly double[] _jacobian = new double[task.Output.Count * task.System.Joints];
    private readonly double[] _directions = new double[task.Output.Count * task.System.Joints];
    private readonly double[] _lengths = new double[task.Output.Count], _acceleration = new double[task.System.Joints];

    public double Lyapunov(double timeS, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        Measure(timeS, position, velocity);
        return task.Wanted.Value(_error);
    }

    public void MoveTo(double timeS, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        Measure(timeS, position, velocity);
        _dynamics.MoveTo(position, velocity);
    }

    /// <summary>V falls as fast as wanted where slope·u + the result ≤ 0.</summary>
    public double LyapunovCondition(Span<double> slope)
    {
        double offset = task.Wanted.WantedFall(_error);
        slope.Clear();
        for (int i = 0; i < _outputs; i++)
        {
            double byRate = task.Wanted.Slope(_error, _outputs + i);
            offset += (task.Wanted.Slope(_error, i) * _error[_outputs + i]) + (byRate * _drift[i]);
            for (int j = 0; j < _joints; j++)
                slope[j] += byRate * _jacobian[(i * _joints) + j];
        }
        _dynamics.DivideByMass(slope);
        return offset - ErrorDynamics.Row(slope, 0, _dynamics.Bias);
    }

    /// <summary>The torque that gives the wanted error dynamics, before any limit.</summary>
    public void LinearizingTorque(ReadOnlySpan<double> velocity, Span<double> torque)
    {
        for (int j = 0; j < _joints; j++)
            _acceleration[j] = -FreeJointDampingPerS * velocity[j];
        double floor = Singular * Singular * ErrorDynamics.Row(_jacobian, 0, _jacobian) / _outputs;

        // Each output is met along a direction that leaves the earlier ones alone (Gram and Schmidt's pseudo-inverse).
        _jacobian.CopyTo(_directions, 0);
        for (int i = 0; i < _outputs; i++)
        {
            Span<double> direction = _directions.AsSpan(i * _joints, _joints);
            for (int earlier = 0; earlier < i; earlier++)
                AddDirection(direction, earlier, -ErrorDynamics.Row(_directions, earlier, direction));
            _lengths[i] = Math.Max(ErrorDynamics.Row(direction, 0, direction), floor);
            double missing =
                task.Wanted.WantedAcceleration(_error, i) - _drift[i] - ErrorDynamics.Row(_jacobian, i, _acceleration);
            AddDirection(_acceleration, i, missing);
        }
        for (int j = 0; j < _joints; j++)
            torque[j] = _dynamics.Bias[j] + ErrorDynamics.Row(_dynamics.Mass, j, _acceleration);
    }

    private void AddDirection(Span<double> sum, int output, double amount)
    {
        for (int j = 0; j < _joints; j++)
            sum[j] += amount / _lengths[output] * _directions[(output * _joints) + j];
    }

    private void Measure(double timeS, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        task.Output.Evaluate(position, velocity, _error.AsSpan(0, _outputs), _jacobian, _drift);
        for (int i = 0; i < _outputs; i++)
        {
            (double value, double rate, double acceleration) = task.Path.At(timeS, i);
            _error[i] -= value;
            _error[_outputs + i] = ErrorDynamics.Row(_jacobian, i, velocity) - rate;
            _drift[i] -= acceleration;
        }
    }
}
