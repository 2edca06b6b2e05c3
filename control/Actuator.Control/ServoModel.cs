using Actuator.Control.Estimation;
using Actuator.Control.Laws;

namespace Actuator.Control;

/// <summary>The constants of <see cref="Servo"/>, which change only with the drive off.</summary>
public sealed class ServoModel
{
    public readonly MotionModel Motion = new();

    /// <summary>Null unless steps use the time-optimal law.</summary>
    public TimeOptimalGains? TimeOptimal;

    public int PeriodUs;
    public int StreamTimeoutUs;

    /// <summary>The torque for a unit of acceleration, shifted left by <see cref="Scale.GainShift"/>.</summary>
    public long TorquePerCurve;

    /// <summary>The most that torque mode changes in a segment, shifted likewise.</summary>
    public long TorqueSlew;

    /// <summary>The derivative gain that brakes after a fault.</summary>
    public long DampingKd;

    /// <summary>A velocity that cannot be told from rest, and the same as a speed.</summary>
    public long StillVelocity;
    public int StillSpeed;

    /// <summary>The torque that a jog may spend on making up lost distance.</summary>
    public long JogTorque;
}
