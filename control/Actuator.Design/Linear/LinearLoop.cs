using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Linear;

/// <summary>A linear plant, its controller and its drives, in the state x = (q, q̇, xc) (the paper's section 3.2.1).</summary>
internal sealed record LinearLoop(LinearPlant Plant, LinearController Controller, IReadOnlyList<JointDrive> Drives)
{
    public int Size => (2 * Plant.Joints) + Controller.States;

    /// <summary>The actuators' speeds, as rows acting on x.</summary>
    public Matrix<double> Speeds => CreateMatrix.Dense(
        Plant.Actuators, Size, (i, j) => j >= Plant.Joints && j < 2 * Plant.Joints ? Plant.Selection[j - Plant.Joints, i] : 0);

    /// <summary>The closed loop while no limit acts.</summary>
    public Matrix<double> Unlimited => Closed(delivered: 1);

    /// <summary>The decay rate of the slowest pole, which is not positive if the loop is unstable.</summary>
    public double SlowestDecayPerS => -Poles(Unlimited).Max(pole => pole.Real);

    public double FastestPoleRadS => Poles(Unlimited).Max(pole => pole.Magnitude);

    /// <summary>A rate that the loop does not exceed, limited or not, from which to choose a time step.</summary>
    public double FastestRatePerS => Math.Max(FastestPoleRadS, Poles(Closed(delivered: 0)).Max(pole => pole.Magnitude));

    /// <summary>
    /// ẋ = Drift x + Input u, when the actuators in <paramref name="frozen"/> (a bit each) have stopped their integrators and
    /// actuator i delivers the fraction <paramref name="delivered"/>(i) of its demand.
    /// </summary>
    public (Matrix<double> Drift, Matrix<double> Input) Open(ulong frozen, Func<int, double> delivered)
    {
        (Matrix<double> a, Matrix<double> b) = Plant.StateSpace();
        int mechanical = a.RowCount;
        Matrix<double> dynamics = frozen == 0 || Controller.States == 0
            ? Controller.Dynamics
            : Controller.Projector(frozen) * Controller.Dynamics;
        double Tracking(int k, int i) => Controller.AntiWindup == AntiWindup.Maw ? Controller.Ec[k, i] * (delivered(i) - 1) : 0;
        double Drift(int i, int j) => i >= mechanical ? dynamics[i - mechanical, j] : j < mechanical ? a[i, j] : 0;
        double Input(int i, int j) => i < mechanical ? b[i, j] * delivered(j) : Tracking(i - mechanical, j);
        return (CreateMatrix.Dense(Size, Size, Drift), CreateMatrix.Dense(Size, Plant.Actuators, Input));
    }

    private static Complex[] Poles(Matrix<double> a) => [.. a.Evd(Symmetricity.Asymmetric).EigenValues];

    private Matrix<double> Closed(double delivered)
    {
        (Matrix<double> drift, Matrix<double> input) = Open(0, _ => delivered);
        return drift + (input * Controller.Gain);
    }
}
