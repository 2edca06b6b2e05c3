namespace Actuator.Control;

/// <summary>Where the reference comes from. The values are those of the wire.</summary>
public enum Mode
{
    Idle,

    /// <summary>A fixed target: a step, or the hold at the end of any other mode.</summary>
    Position,
    Move,
    Velocity,
    Torque,
    Stream,
    Chirp,

    /// <summary>Slowing to a hold, or damping to rest after a fault.</summary>
    Stop,
}
