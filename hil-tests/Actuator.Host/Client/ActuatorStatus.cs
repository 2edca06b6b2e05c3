using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Firmware.Supervision;

namespace Actuator.Host;

/// <summary>A board's state at one moment.</summary>
public sealed record ActuatorStatus
{
    internal ActuatorStatus()
    {
    }

    /// <summary><c>disabled</c>, <c>enabled</c>, <c>braking</c> or <c>faulted</c>.</summary>
    public string State { get; private init; } = "";

    /// <summary>The latched fault, such as <c>following-error</c>, or null.</summary>
    public string? Fault { get; private init; }

    /// <summary>Where the reference comes from: <c>idle</c>, <c>position</c>, <c>move</c>, <c>velocity</c> and so on.</summary>
    public string Mode { get; private init; } = "";

    /// <summary>The output shaft's position, from the encoder.</summary>
    public double PositionRad { get; private init; }

    /// <summary>Whether homing has set the position since the board started.</summary>
    public bool Homed { get; private init; }

    /// <summary>The most power that the axis may draw now.</summary>
    public double BudgetW { get; private init; }

    /// <summary>The measured bus voltage, or null if it is not sensed.</summary>
    public double? BusV { get; private init; }

    /// <summary>The winding's temperature, estimated by the board's thermal model.</summary>
    public double WindingC { get; private init; }

    internal static ActuatorStatus Read(Session session)
    {
        (State state, Fault fault, Control.Mode mode) = session.ReadState();
        return new ActuatorStatus
        {
            State = Names.Of(state),
            Fault = fault == Firmware.Supervision.Fault.None ? null : Names.Of(fault),
            Mode = Names.Of(mode),
            PositionRad = session.ReadPositionRad(),
            Homed = (session.Read(Register.Flags) & StatusFlags.Homed) != 0,
            BudgetW = session.Read(Register.BudgetCentiwatts) / 100.0,
            BusV = session.Configuration[Key.BusPin] < 0 ? null : session.Read(Register.BusMillivolts) / 1000.0,
            WindingC = session.Read(Register.WindingCentidegrees) / 100.0,
        };
    }
}
