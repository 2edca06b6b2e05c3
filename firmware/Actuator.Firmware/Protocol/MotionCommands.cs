using Actuator.Control;
using Actuator.Control.Loop;
using Actuator.Control.References;
using Actuator.Firmware.Settings;
using Actuator.Firmware.Supervision;

namespace Actuator.Firmware.Protocol;

/// <summary>
/// The handlers that move the shaft. Each checks its command against the limits in one slot, and starts it in the next.
/// </summary>
public sealed class MotionCommands
{
    private const int Relative = 1, AtOnce = 1;

    private readonly Machine _machine;
    private readonly Axis _axis;
    private readonly Servo _servo;
    private readonly Request _request;
    private readonly long _minPosition;
    private readonly long _maxPosition;
    private readonly long _noLoadVelocity;
    private readonly int _periodUs;
    private readonly LoopPorts _ports;
    private readonly SlowTask _aim;
    private readonly SlowTask _start;
    private readonly SlowTask _announce;
    private readonly SlowTask _openLoop;
    private readonly SlowTask _follow;
    private readonly SlowTask _setUpChirp;
    private int _fromFrequency;
    private int _toFrequency;
    private Mode _mode;
    private long _target;
    private int _startUs;

    public MotionCommands(Machine machine)
    {
        _machine = machine;
        _axis = machine.Axis;
        _servo = machine.Servo;
        _request = machine.Port.Request;
        _minPosition = machine.Motion.MinPosition;
        _maxPosition = machine.Motion.MaxPosition;
        _noLoadVelocity = machine.Tuning.Servo.Motion.NoLoadVelocity;
        _periodUs = machine.Tuning.Units.PeriodUs;
        _ports = machine.Ports;
        _aim = Aim;
        _start = Start;
        _announce = Announce;
        _openLoop = OpenLoop;
        _follow = Follow;
        _setUpChirp = SetUpChirp;
    }

    public void Install(SlowTask?[] handlers)
    {
        handlers[(int)Command.ChirpBand] = SetBand;
        handlers[(int)Command.Stop] = CheckStop;
        handlers[(int)Command.Step] = handlers[(int)Command.Move] = CheckTarget;
        handlers[(int)Command.Velocity] = CheckVelocity;
        handlers[(int)Command.Torque] = CheckTorque;
        handlers[(int)Command.SetPoint] = CheckSetPoint;
        handlers[(int)Command.Chirp] = CheckChirp;
        handlers[(int)Command.Home] = CheckHome;
    }

    [Stage("commands")]
    private Changed SetBand(long measured, int nowUs)
    {
        int from = (int)_request.Payload, to = (int)(_request.Payload >> 32);
        if (from < 0 || to < 0 || from > Chirp.MaxFrequency || to > Chirp.MaxFrequency)
            return _request.Reply(Status.OutOfRange);
        _fromFrequency = from;
        _toFrequency = to;
        return _request.Reply(Status.Done);
    }

    [Stage("commands")]
    private Changed CheckStop(long measured, int nowUs)
    {
        if (_axis.Homing)
            _machine.Homing.Abandon(measured);
        return Next(Mode.Stop, _aim);
    }

    [Stage("commands")]
    private Changed CheckTarget(long measured, int nowUs)
    {
        Request request = _request;
        long target = request.Payload, origin = _axis.Origin;
        if (target > Units.MaxCounts || target < -Units.MaxCounts)
            return request.Reply(Status.OutOfRange);
        target = (target << Scale.CountShift) + (request.Option == Relative ? _servo.Anchor(measured) - origin : 0);
        if (target < _minPosition || target > _maxPosition)
            return request.Reply(Status.BeyondTravel);
        _target = origin + target;
        if (_servo.Model.TimeOptimal is not null)
            _machine.Supervisor.Request(Chores.WholePlan);
        return (Command)(request.Header & 0xFF) == Command.Step ? Next(Mode.Position, _start) : Next(Mode.Move, _aim);
    }

    [Stage("commands")]
    private Changed CheckVelocity(long measured, int nowUs)
    {
        long velocity = _request.Payload;
        if (velocity > _noLoadVelocity || velocity < -_noLoadVelocity)
            return _request.Reply(Status.OutOfRange);
        if (velocity == 0)
            return Next(Mode.Stop, _aim);
        long end = _target = _axis.Origin + (velocity < 0 ? _minPosition : _maxPosition);
        return (velocity < 0 ? end > measured : end < measured) ? _request.Reply(Status.BeyondTravel) : Next(Mode.Velocity, _aim);
    }

    [Stage("commands")]
    private Changed CheckTorque(long measured, int nowUs) =>
        _request.Payload is > Scale.Unit or < -Scale.Unit
            ? _request.Reply(Status.OutOfRange)
            : Next(Mode.Torque, _servo.Mode == Mode.Torque ? _start : _openLoop);

    [Stage("commands")]
    private Changed OpenLoop(long measured, int nowUs)
    {
        if (_axis.State == State.Enabled)
            _servo.OpenLoop();
        return _request.Then(_start);
    }

    [Stage("commands")]
    private Changed CheckHome(long measured, int nowUs)
    {
        Status status = _machine.Homing.Start(nowUs);
        return status == Status.Done ? Next(Mode.Velocity, _aim) : _request.Reply(status);
    }

    [Stage("commands")]
    private Changed CheckChirp(long measured, int nowUs)
    {
        long payload = _request.Payload;
        if ((int)payload is < 0 or > Chirp.MaxAmplitude || (int)(payload >> 32) < 1)
            return _request.Reply(Status.OutOfRange);
        long centre = (_target = _servo.Anchor(measured)) - _axis.Origin;
        long reach = (long)(int)payload << 8;
        return centre - reach < _minPosition || centre + reach > _maxPosition
            ? _request.Reply(Status.BeyondTravel)
            : Next(Mode.Chirp, _setUpChirp);
    }

    [Stage("commands")]
    private Changed SetUpChirp(long measured, int nowUs)
    {
        long payload = _request.Payload;
        _servo.Chirp.Start(_target, (int)payload, _fromFrequency, _toFrequency, (int)(payload >> 32));
        return _request.Then(_start);
    }

    // The position and the time are sent as their low bits, and mean the nearest value that has them.
    [Stage("commands")]
    private Changed CheckSetPoint(long measured, int nowUs)
    {
        Request request = _request;
        long origin = _axis.Origin;
        long position = _target = (((request.Payload << Scale.CountShift) + origin - measured) << 16 >> 16) + measured;
        _startUs = nowUs + (((request.Option << 8) - nowUs) << 16 >> 16);
        return position - origin < _minPosition || position - origin > _maxPosition
            ? request.Reply(Status.BeyondTravel)
            : Next(Mode.Stream, _follow);
    }

    [Stage("commands")]
    private Changed Follow(long measured, int nowUs)
    {
        Servo servo = _servo;
        long payload = _request.Payload;
        bool continues = servo.Mode == Mode.Stream;
        servo.Stream.Set(_target, ((payload << 16 >> 48) * _noLoadVelocity) >> 15, (int)(payload >> 48), _startUs, continues);
        return continues ? _request.Reply(Status.Done) : _request.Then(_start);
    }

    [Stage("commands")]
    private Changed Aim(long measured, int nowUs)
    {
        _ports.Link = _start;
        if (_mode == Mode.Move)
            _servo.AimMove(_target);
        else if (_mode == Mode.Stop)
            _servo.AimStop();
        else if (_axis.Homing)
            _machine.Homing.Aim();
        else
            _servo.AimJog(_target, _request.Payload);
        return Changed.Nothing;
    }

    [Stage("commands")]
    private Changed Start(long measured, int nowUs)
    {
        // A fault may have come between the steps.
        if (_axis.State != State.Enabled)
            return _request.Reply(Status.Faulted);
        Servo servo = _servo;
        _startUs = servo.SegmentUs;
        _ports.Link = _announce;
        switch (_mode)
        {
            case Mode.Position:
                servo.StepTo(_target);
                break;
            case Mode.Torque:
                servo.SetTorque((int)_request.Payload, _request.Option == AtOnce);
                break;
            case Mode.Stream:
                servo.StartStream();
                break;
            case Mode.Chirp:
                servo.StartChirp();
                break;
            default:
                servo.StartProfile(_mode);
                break;
        }

        return Changed.Nothing;
    }

    [Stage("commands")]
    private Changed Announce(long measured, int nowUs)
    {
        // The next segment is the first, and a chirp spends that one changing mode.
        int startUs = _startUs + (((_mode == Mode.Chirp ? 2 * Scale.SegmentPeriods : Scale.SegmentPeriods) + 1) * _periodUs);
        if (_machine.Capture.Awaited == Trigger.Motion)
            _machine.Capture.Fire(startUs);
        return _mode == Mode.Stream ? _request.Reply(Status.Done) : _request.Answer(startUs);
    }

    private Changed Next(Mode mode, SlowTask step)
    {
        _mode = mode;
        _ports.Link = step;
        return Changed.Nothing;
    }
}
