using Actuator.Control;
using Actuator.Control.Loop;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Hal;

namespace Actuator.Firmware.Supervision;

/// <summary>Runs to the switch, then backs off slowly and takes the place where it opens, which is far more repeatable.</summary>
public sealed class Homing
{
    /// <summary>The switch is read in this slot, in place of the bus voltage, which a move this slow hardly raises.</summary>
    public const int Phase = 16;

    private const int BackOffShift = 3;

    private readonly Machine _machine;
    private readonly Axis _axis;
    private readonly AnalogInput? _switch;
    private readonly long _homePosition;
    private readonly long _velocity;
    private readonly long _far;
    private readonly int _timeoutUs;
    private readonly SlowTask _poll;
    private readonly SlowTask _backOff;
    private readonly SlowTask _stop;
    private readonly SlowTask _zero;
    private SlowTask? _displaced;
    private int _giveUpUs;
    private bool _backingOff;
    private long _crossedAt;

    public Homing(Machine machine)
    {
        Tuning tuning = machine.Tuning;
        _machine = machine;
        _axis = machine.Axis;
        _switch = machine.Board.HomeSwitch;
        _homePosition = tuning.Units.Position(tuning.Values[Key.HomePosition]) >> Scale.CountShift << Scale.CountShift;
        _timeoutUs = tuning.Values.Microseconds(Key.HomingTimeout);
        _velocity = tuning.Units.Position(tuning.Values[Key.HomingVelocity] * tuning.Units.PeriodS);
        _far = (_velocity < 0 ? -Units.MaxCounts : Units.MaxCounts) << Scale.CountShift;
        _poll = Poll;
        _backOff = BackOff;
        _stop = Stop;
        _zero = Zero;
    }

    /// <summary><see cref="Aim"/> must follow, and then the start of the profile.</summary>
    public Status Start(int nowUs)
    {
        if (_switch is null)
            return Status.NotFitted;
        _axis.Homing = true;
        _axis.Homed = _backingOff = false;
        _giveUpUs = nowUs + _timeoutUs;
        _machine.Motion.Unfence();
        SlowTask[] tasks = _machine.Ports.Tasks;
        _displaced ??= tasks[Phase];
        tasks[Phase] = _poll;
        return Status.Done;
    }

    public void Aim() => _machine.Servo.AimJog(_far, _velocity);

    public void Abandon(long measured)
    {
        _axis.Homing = false;
        _machine.Motion.Fence(measured);
    }

    [Stage("supervisor")]
    private Changed Poll(long measured, int nowUs)
    {
        if (!_axis.Homing)
            return Next(_displaced!);
        if (nowUs - _giveUpUs > 0)
        {
            _machine.Supervisor.Trip(Fault.HomingFailed, nowUs);
        }
        else if (_switch!.Read() > AnalogInput.FullScale / 2 != _backingOff)
        {
            _crossedAt = measured;
            _machine.Ports.Tasks[Phase] = _backingOff ? _stop : _backOff;
        }

        return Changed.Nothing;
    }

    [Stage("supervisor")]
    private Changed BackOff(long measured, int nowUs)
    {
        _backingOff = true;
        if (_axis.Homing)
            _machine.Servo.AimJog(-_far, _velocity >> BackOffShift);
        return Next(_poll);
    }

    [Stage("supervisor")]
    private Changed Stop(long measured, int nowUs)
    {
        if (_axis.Homing)
            _machine.Supervisor.Request(Chores.AimStop | Chores.Stop);
        return Next(_zero);
    }

    [Stage("supervisor")]
    private Changed Zero(long measured, int nowUs)
    {
        if (_axis.Homing)
        {
            _machine.Telemetry.Rebase((_crossedAt >> Scale.CountShift << Scale.CountShift) - _homePosition);
            _axis.Homed = true;
            Abandon(measured);
        }

        return Next(_displaced!);
    }

    private Changed Next(SlowTask step)
    {
        _machine.Ports.Tasks[Phase] = step;
        return Changed.Nothing;
    }
}
