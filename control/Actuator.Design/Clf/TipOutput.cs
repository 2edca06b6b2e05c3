using Actuator.Design.Arms;

namespace Actuator.Design.Clf;

/// <summary>The end of the last link, in metres from the first joint: across, then up.</summary>
internal sealed class TipOutput(PlanarArm arm) : IArmOutput
{
    private readonly double[] _lengthsM = [.. arm.Links.Select(link => link.LengthM)];

    public int Count => 2;

    public void Evaluate(
        ReadOnlySpan<double> position,
        ReadOnlySpan<double> velocity,
        Span<double> value,
        Span<double> jacobian,
        Span<double> drift)
    {
        int n = _lengthsM.Length;
        double heading = 0, rate = 0;
        drift.Clear();
        for (int i = 0; i < n; i++)
        {
            (heading, rate) = (heading + position[i], rate + velocity[i]);
            (double sin, double cos) = Math.SinCos(heading);
            (jacobian[i], jacobian[n + i]) = (-_lengthsM[i] * sin, _lengthsM[i] * cos);
            drift[0] -= _lengthsM[i] * cos * rate * rate;
            drift[1] -= _lengthsM[i] * sin * rate * rate;
        }

        // A joint swings every link beyond it, and the first swings the whole arm.
        for (int i = n - 2; i >= 0; i--)
        {
            jacobian[i] += jacobian[i + 1];
            jacobian[n + i] += jacobian[n + i + 1];
        }
        (value[0], value[1]) = (jacobian[n], -jacobian[0]);
    }
}
