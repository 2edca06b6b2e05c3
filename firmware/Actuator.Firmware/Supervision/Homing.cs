using Actuator.Control;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Hal;

namespace Actuator.Firmware.Supervision;

/// <summary>Runs to the switch, then backs off slowly and takes the place where it opens, which is far more repeatable.</summary>
public sealed class Homing(Tuning tuning, AnalogInput? homeSwitch, Axis axis, Servo servo, MotionMonitor motion, Supervisor supervisor)
{
    private const int BackOffShift = 3;
    private const long Far = Units.MaxCounts << Scale.CountShift;

    private readonly long _velocity = tuning.Units.Position(tuning.Values[Key.HomingVelocity] * tuning.Units.PeriodS);
    private readonly long _homePosition = tuning.Units.Position(tuning.Values[Key.HomePosition]);
    private readonly int _timeoutUs = tuning.Values.Microseconds(Key.HomingTimeout);
    private int _startUs;
    private bool _backingOff;
    private bool _crossed;
    private long _crossedAt;

    public bool Active;

    public Status Start(int nowUs)
    {
        if (homeSwitch is null)
            return Status.NotFitted;
        Active = true;
        axis.Homed = _backingOff = _crossed = false;
        _startUs = nowUs;
        motion.Unfence();
        Run(_velocity);
        return Status.Done;
    }

    public void Abandon(long measured)
    {
        Active = false;
        motion.Fence(measured);
    }

    /// <summary>Reads the switch, or acts on the last reading: a period cannot afford both.</summary>
    [Stage("supervisor")]
    public void Poll(long measured, int nowUs)
    {
        if (axis.State != State.Enabled)
        {
            Active = false;
        }
        else if (_crossed)
        {
            Turn(measured);
        }
        else if (nowUs - _startUs > _timeoutUs)
        {
            supervisor.Trip(Fault.HomingFailed, nowUs);
        }
        else if (homeSwitch!.Read() > AnalogInput.FullScale / 2 != _backingOff)
        {
            _crossed = true;
            _crossedAt = measured;
        }
    }

    private void Turn(long measured)
    {
        _crossed = false;
        if (!_backingOff)
        {
            _backingOff = true;
            Run(-_velocity >> BackOffShift);
            return;
        }

        axis.Origin = _crossedAt - _homePosition;
        axis.Homed = true;
        servo.Stop();
        Abandon(measured);
    }

    private void Run(long velocity) => servo.Jog(velocity < 0 ? -Far : Far, velocity < 0 ? -velocity : velocity);
}
