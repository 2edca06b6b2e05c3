using System;
using Actuator.Control;
using Actuator.Control.Loop;
using Actuator.Firmware.Settings;
using Actuator.Firmware.Supervision;

namespace Actuator.Firmware.Protocol;

/// <summary>The handlers of the commands that read the board, or change anything but its state and its motion.</summary>
public sealed class SystemCommands
{
    // The counter must not turn half of its range while the loop is stopped. In Q16 counts per period.
    private const int SlowEnoughToStop = 16 << Scale.CountShift;

    private readonly Machine _machine;
    private readonly Axis _axis;
    private readonly Request _request;
    private readonly StagedSettings _staged;
    private readonly int _slowSpeed;
    private readonly SlowTask _take;
    private readonly SlowTask _commit;
    private readonly SlowTask _fence;
    private readonly SlowTask _done;
    private readonly LoopPorts _ports;
    private double _value;

    public SystemCommands(Machine machine)
    {
        _machine = machine;
        _axis = machine.Axis;
        _request = machine.Port.Request;
        _staged = machine.Staged;
        _slowSpeed = (int)((SlowEnoughToStop * machine.Tuning.Servo.Motion.SpeedPerVelocity) >> 32) + 1;
        _take = TakeSetting;
        _commit = Commit;
        _fence = Fence;
        _done = Done;
        _ports = machine.Ports;
    }

    public void Install(SlowTask?[] handlers)
    {
        handlers[(int)Command.Hello] = Hello;
        handlers[(int)Command.Read] = Read;
        handlers[(int)Command.GetSetting] = GetSetting;
        handlers[(int)Command.StageSetting] = CheckSetting;
        handlers[(int)Command.ApplySettings] = Apply;
        handlers[(int)Command.Stream] = Stream;
        handlers[(int)Command.ArmCapture] = ArmCapture;
        handlers[(int)Command.SendCapture] = SendCapture;
        handlers[(int)Command.Grant] = Grant;
        handlers[(int)Command.Zero] = Zero;
        handlers[(int)Command.SaveSettings] = handlers[(int)Command.ForgetSettings] = handlers[(int)Command.SelfTest] =
            handlers[(int)Command.Measure] = handlers[(int)Command.LockStep] = StopLoop;
    }

    [Stage("commands")]
    private Changed Hello(long measured, int nowUs)
    {
        _staged.Discard();
        return _request.Answer(Wire.ProtocolVersion + (SettingTable.All.Length << 16) + ((long)Wire.FirmwareVersion << 32));
    }

    [Stage("commands")]
    private Changed Read(long measured, int nowUs)
    {
        Request request = _request;
        Capture capture = _machine.Capture;
        return (Register)request.Option switch
        {
            Register.Flags => request.Answer(_machine.Housekeeping.Flags()),
            Register.BadCommandBytes => request.Answer(_machine.Port.BadBytes()),
            <= Register.SavedSettings => request.Answer(_axis.Registers[request.Option]),
            Register.Position => request.Answer((measured - _axis.Origin) >> Scale.CountShift),
            Register.State => request.Answer((int)_axis.State | ((int)_axis.Fault << 8) | ((int)_machine.Servo.Mode << 16)),
            Register.TimeUs => request.Answer(nowUs),
            Register.Capture when capture.Ring.Frozen => request.Answer(capture.Count + ((long)capture.EndUs << 32)),
            Register.Capture => request.Reply(Status.NotReady),
            Register.CapturePosition => request.Answer(capture.EndPosition),
            Register.TriggerUs => request.Answer(capture.TriggerUs),
            Register.FaultUs => request.Answer(_axis.FaultUs),
            _ => request.Reply(Status.OutOfRange),
        };
    }

    [Stage("commands")]
    private Changed GetSetting(long measured, int nowUs)
    {
        double[] values = _machine.Tuning.Values.Values;
        int row = _request.Option;
        return row < values.Length
            ? _request.Answer(BitConverter.DoubleToInt64Bits(values[row]))
            : _request.Reply(Status.OutOfRange);
    }

    [Stage("commands")]
    private Changed CheckSetting(long measured, int nowUs)
    {
        Request request = _request;
        int row = request.Option;
        if (row >= SettingTable.All.Length || !SettingTable.All[row].Accepts(request.Payload))
            return request.Reply(_staged.Spoil(Status.OutOfRange));
        _value = BitConverter.Int64BitsToDouble(request.Payload);
        return request.Then(_take);
    }

    [Stage("commands")]
    private Changed TakeSetting(long measured, int nowUs) =>
        _request.Reply(_staged.Take(_request.Option, _value, _axis.DriveOn));

    [Stage("commands")]
    private Changed Apply(long measured, int nowUs)
    {
        if (_staged.NeedsRebuild && !_axis.DriveOn)
            return StopLoop(measured, nowUs);
        return _staged.Accept() ? _request.Then(_commit) : _request.Reply(Status.InvalidSettings);
    }

    [Stage("commands")]
    private Changed Commit(long measured, int nowUs)
    {
        _staged.Commit();
        return _request.Reply(Status.Done);
    }

    [Stage("commands")]
    private Changed Stream(long measured, int nowUs) => _request.Reply(_machine.Telemetry.Stream(_request.Option));

    [Stage("commands")]
    private Changed ArmCapture(long measured, int nowUs)
    {
        Request request = _request;
        if (request.Option > (int)Trigger.Limiter || request.Payload is < 0 or > Capture.MostAfterTrigger)
            return request.Reply(Status.OutOfRange);
        _machine.Capture.Arm((Trigger)request.Option, (int)request.Payload, nowUs);
        _ports.Link = _done;
        return Changed.Recording;
    }

    [Stage("commands")]
    private Changed Done(long measured, int nowUs) => _request.Reply(Status.Done);

    [Stage("commands")]
    private Changed SendCapture(long measured, int nowUs) =>
        _request.Reply(_machine.Port.Sender.Queue((int)_request.Payload, (int)(_request.Payload >> 32)));

    [Stage("commands")]
    private Changed Grant(long measured, int nowUs)
    {
        Supervisor supervisor = _machine.Supervisor;
        supervisor.Request(Chores.Share | supervisor.Rebudget);
        return _request.Reply(_machine.Budget.Grant((int)_request.Payload, (int)(_request.Payload >> 32), nowUs));
    }

    [Stage("commands")]
    private Changed Zero(long measured, int nowUs)
    {
        long counts = _request.Payload;
        if (counts > Units.MaxCounts || counts < -Units.MaxCounts)
            return _request.Reply(Status.OutOfRange);
        // A target is kept as a place on the shaft, so a hold does not move. A jog's end of travel would be stale.
        if (_axis.DriveOn && _machine.Servo.Mode is not (Mode.Position or Mode.Torque))
            return _request.Reply(Status.ShaftMoving);
        _machine.Telemetry.Rebase(((measured >> Scale.CountShift) - counts) << Scale.CountShift);
        return _request.Then(_fence);
    }

    [Stage("commands")]
    private Changed Fence(long measured, int nowUs)
    {
        _machine.Motion.Fence(measured);
        return _request.Reply(Status.Done);
    }

    // Application.Serve carries on from here, and replies.
    [Stage("commands")]
    private Changed StopLoop(long measured, int nowUs)
    {
        int speed = _machine.Current.Speed;
        if (!_axis.DriveOn && speed <= _slowSpeed && -speed <= _slowSpeed)
            return Changed.Everything;
        _staged.Discard();
        return _request.Reply(_axis.DriveOn ? Status.NeedsDriveOff : Status.ShaftMoving);
    }
}
