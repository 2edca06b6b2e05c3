using Actuator.Design.Arms;

namespace Actuator.Design.Clf;

/// <summary>
/// What a controller is asked to do: make an output of a mechanism follow a path, with the given error dynamics.
/// </summary>
internal sealed record TrackingTask(IEulerLagrangeSystem System, IArmOutput Output, OutputPath Path, ErrorDynamics Wanted);
