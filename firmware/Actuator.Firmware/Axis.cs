using Actuator.Control.Estimation;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Supervision;

namespace Actuator.Firmware;

/// <summary>What the firmware knows about the axis, which outlasts a change of settings.</summary>
public sealed class Axis
{
    public readonly Glitches Glitches = new();

    /// <summary>The registers up to <see cref="Register.SavedSettings"/>.</summary>
    public readonly int[] Registers = new int[(int)Register.SavedSettings + 1];

    public State State;
    public bool DriveOn;
    public Fault Fault;
    public int FaultUs;

    /// <summary>The observer's position when the loop last stopped.</summary>
    public long Position;

    /// <summary>The observer's position that the host calls zero.</summary>
    public long Origin;

    public bool Homing;
    public bool Homed;

    /// <summary>The winding's temperature above ambient, in Q16 hundredths of a degree.</summary>
    public long Heat;

    /// <summary>The time of the last command that was not a query.</summary>
    public int FedUs;

    /// <summary>
    /// The share of a common supply that a coordinator granted, or -1; until when; and when the safe share replaces it.
    /// </summary>
    public int GrantMilliwatts = -1;
    public int GrantUntilUs;
    public int GrantLapsesUs;
}
