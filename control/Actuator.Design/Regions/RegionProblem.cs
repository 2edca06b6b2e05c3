using Actuator.Design.Linear;
using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Regions;

/// <summary>A corner of the set of loops that the limits can produce, ẋ = Drift x + Input u.</summary>
/// <param name="Drift">The loop without its torques.</param>
/// <param name="Input">How the demands enter.</param>
/// <param name="Frozen">How many directions of the controller's state stand still. Each is an eigenvalue at zero.</param>
internal sealed record Vertex(Matrix<double> Drift, Matrix<double> Input, int Frozen);

/// <summary>A loop to certify, the speed that each actuator must stay under, and the least rate at which √V must fall.</summary>
internal sealed record RegionProblem(LinearLoop Loop, IReadOnlyList<double> MaxSpeedRadS, double DecayPerS = 0)
{
    public const int MostStates = 20, MostVertices = 128;

    public bool Freezes => Loop.Controller is { AntiWindup: AntiWindup.Ci, States: > 0 };

    public double VertexCount => Math.Pow(Freezes ? 3 : 2, Loop.Plant.Actuators);

    /// <summary>The torque that an actuator delivers at any speed within its bound: P̄/v̄ for the lossless psat.</summary>
    public double SureTorqueNm(int actuator) => Loop.Drives[actuator].Limit(1e100, MaxSpeedRadS[actuator]);

    /// <summary>Rows b for which the argument needs |b x| ≤ 1: first each demand, then each speed.</summary>
    public Matrix<double> Bounds(double gamma) => Loop.Controller.Gain.MapIndexed((i, _, gain) => gamma * gain / SureTorqueNm(i))
        .Stack(Loop.Speeds.MapIndexed((i, _, entry) => entry / MaxSpeedRadS[i]));

    /// <summary>
    /// Each actuator is free, or delivers only γ of its demand. With conditional integration there is a third case, at the
    /// onset of limiting: it still delivers everything, and its integrator has already stopped.
    /// </summary>
    public IEnumerable<Vertex> Vertices(double gamma)
    {
        ulong patterns = 1UL << Loop.Plant.Actuators;
        for (ulong limited = 0; limited < patterns; limited++)
        {
            int frozen = Freezes ? Loop.Controller.States - (int)Math.Round(Loop.Controller.Projector(limited).Trace()) : 0;
            for (ulong weak = 0; weak < patterns; weak++)
            {
                if (Freezes ? (weak & ~limited) != 0 : weak != limited)
                    continue;
                (Matrix<double> drift, Matrix<double> input) =
                    Loop.Open(Freezes ? limited : 0, i => ((weak >> i) & 1) == 1 ? gamma : 1);
                yield return new Vertex(drift, input, frozen);
            }
        }
    }

    public RegionProblem WithGain(Matrix<double> gain) =>
        this with { Loop = Loop with { Controller = Loop.Controller with { Gain = gain } } };
}
