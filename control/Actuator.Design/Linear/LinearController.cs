using Actuator.Design.Frequency;
using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Linear;

internal enum AntiWindup
{
    /// <summary>Conditional integration: the states that feed a limited actuator stand still.</summary>
    Ci,

    /// <summary>Modern anti-windup: the torque that the limit took away is fed back.</summary>
    Maw,
}

/// <summary>
/// ẋc = Dynamics x and u = Gain x, for x = (q, q̇, xc). These are the paper's [Bp Bd Ac] and κ = [Kp Kd C], so stabilising
/// gains are negative. Modern anti-windup adds Ec σ to ẋc and E σ to u, where σ = psat(u) − u.
/// </summary>
internal sealed record LinearController(Matrix<double> Dynamics, Matrix<double> Gain, AntiWindup AntiWindup, Matrix<double> Ec)
{
    /// <summary>Without a stated Ec, a PID's integrator tracks the limited torque at this rate.</summary>
    public const double DefaultTrackingPerS = 50;

    /// <summary>Null for none. Its rows must sum to less than 1 in size, so that its algebraic loop has one solution.</summary>
    public Matrix<double>? E { get; init; }

    public int States => Dynamics.RowCount;

    /// <summary>The paper's C: how the controller's states reach each actuator.</summary>
    public Matrix<double> StateGain =>
        CreateMatrix.Dense(Gain.RowCount, States, (i, j) => Gain[i, Gain.ColumnCount - States + j]);

    /// <summary>One PID for each actuator, on its own coordinate Sᵀq. One with Ki = 0 has no integrator.</summary>
    public static LinearController Pid(
        LinearPlant plant, IReadOnlyList<PidGains> gains, AntiWindup antiWindup, double[]? ec = null)
    {
        int n = plant.Joints;
        int[] owners = [.. Enumerable.Range(0, gains.Count).Where(i => gains[i].Ki != 0)];
        int size = (2 * n) + owners.Length;
        double Feedback(int i, int j) =>
            j < n ? gains[i].Kp * plant.Selection[j, i]
            : j < 2 * n ? gains[i].Kd * plant.Selection[j - n, i]
            : owners[j - (2 * n)] == i ? gains[i].Ki : 0;
        return new LinearController(
            CreateMatrix.Dense(owners.Length, size, (k, j) => j < n ? plant.Selection[j, owners[k]] : 0),
            CreateMatrix.Dense(gains.Count, size, (i, j) => -Feedback(i, j)),
            antiWindup,
            CreateMatrix.Dense(
                owners.Length, gains.Count, (k, i) => owners[k] == i ? ec?[i] ?? -DefaultTrackingPerS / gains[i].Ki : 0));
    }

    /// <summary>I − C⁺C over the limited actuators' rows of C (bit i is actuator i), which is I when none is limited.</summary>
    public Matrix<double> Projector(ulong limited)
    {
        Matrix<double> c = StateGain, projector = CreateMatrix.DenseIdentity<double>(States);
        for (int i = 0; i < c.RowCount && States > 0; i++)
        {
            // Gram-Schmidt: remove what is left of each row after the rows before it.
            Vector<double> rest = projector * c.Row(i);
            if (((limited >> i) & 1) == 1 && rest.L2Norm() > 1e-10 * c.Row(i).L2Norm())
                projector -= rest.OuterProduct(rest) / (rest * rest);
        }
        return projector;
    }
}
