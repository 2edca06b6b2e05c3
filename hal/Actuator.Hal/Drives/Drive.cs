namespace Actuator.Hal.Drives;

public enum DriveKind
{
    PwmCentred,
    PwmDirection,
    Dac,
}

/// <summary>A torque-mode motor driver. While it is disabled its set-point is zero, whatever is written.</summary>
public abstract class Drive
{
    /// <summary>Full torque in <see cref="Write"/>.</summary>
    public const int Unit = 1 << 14;

    /// <summary>
    /// Sets the share of the driver's full scale that full torque is, from -1 to 1. The drive must be disabled.
    /// </summary>
    public abstract void Configure(double share);

    /// <summary>Sets the torque, from -<see cref="Unit"/> to <see cref="Unit"/>.</summary>
    public abstract void Write(int torque);

    /// <summary>At least one write must have come since the drive was disabled.</summary>
    public abstract void Enable();

    /// <summary>Drops the enable. The next write zeroes the set-point too, as a driver can be slow to obey its enable.</summary>
    public abstract void Disable();

    /// <summary>Disables after an exception, trusting no remembered state. This allocates.</summary>
    public virtual void ForceOff() => Disable();
}
