using Actuator.Design.Simulation;
using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Linear;

/// <summary>
/// Runs a loop in continuous time. The step is fixed, as conditional integration can slide along the limit's edge.
/// </summary>
internal static class LinearSimulator
{
    private const double StepTimesRate = 0.02, MostWork = 2e9;

    /// <summary>The longest run that stays within a few seconds of computing.</summary>
    public static double LongestRunS(LinearLoop loop) =>
        MostWork / Math.Pow(loop.Size + 10, 2) * StepTimesRate / loop.FastestRatePerS;

    /// <summary>States beyond those given start at zero. With a matrix Q, the run records V = xᵀQx.</summary>
    public static Motion Run(
        LinearLoop loop,
        IReadOnlyList<double> start,
        double seconds,
        Matrix<double>? lyapunov = null,
        int records = 10_000,
        CancellationToken cancel = default)
    {
        int stepsPerRecord = 1 + (int)(seconds / records * loop.FastestRatePerS / StepTimesRate);
        double[] state = [.. start, .. new double[loop.Size - start.Count]];
        double[] unused = new double[loop.Size], power = new double[loop.Plant.Actuators];
        Vector<double> x = CreateVector.Dense(state);
        var dynamics = new LoopDynamics(loop);
        var integrator = new RungeKutta(loop.Size, (_, at, rate) => dynamics.Rate(at, rate));
        var motion = new Motion(loop.Plant.Joints, loop.Plant.Actuators);
        for (int record = 0; record <= records && !motion.Diverged; record++)
        {
            cancel.ThrowIfCancellationRequested();
            dynamics.Rate(state, unused);
            for (int i = 0; i < power.Length; i++)
                power[i] = loop.Drives[i].PowerW(dynamics.TorqueNm[i], dynamics.SpeedRadS[i]);
            double v = lyapunov is null ? double.NaN : x * lyapunov * x;
            motion.Add(seconds * record / records, state, dynamics.TorqueNm, power, v, held: false);
            for (int step = 0; step < stepsPerRecord; step++)
                integrator.Step(state, 0, seconds / records / stepsPerRecord);
            motion.Diverged = !Motion.IsBounded(state);
        }
        return motion;
    }
}
