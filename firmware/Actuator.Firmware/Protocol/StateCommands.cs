using Actuator.Control;
using Actuator.Control.Loop;
using Actuator.Firmware.Supervision;

namespace Actuator.Firmware.Protocol;

/// <summary>The handlers that turn the drive on and off, and clear faults.</summary>
public sealed class StateCommands
{
    private readonly Machine _machine;
    private readonly Axis _axis;
    private readonly Request _request;
    private readonly SlowTask _enable;
    private readonly SlowTask _rearm;
    private readonly SlowTask _confirm;
    private readonly SlowTask _clear;

    public StateCommands(Machine machine)
    {
        _machine = machine;
        _axis = machine.Axis;
        _request = machine.Port.Request;
        _enable = Enable;
        _rearm = Rearm;
        _confirm = Confirm;
        _clear = Clear;
    }

    public void Install(SlowTask?[] handlers)
    {
        handlers[(int)Command.Enable] = CheckFitToEnable;
        handlers[(int)Command.Disable] = Disable;
        handlers[(int)Command.ClearFault] = RecoverEncoder;
        handlers[(int)Command.KeepAlive] = KeepAlive;
    }

    [Stage("commands")]
    private Changed CheckFitToEnable(long measured, int nowUs)
    {
        Machine parts = _machine;
        if (_axis.Fault != Fault.None)
            return _request.Reply(Status.Faulted);
        if (_axis.DriveOn)
            return _request.Reply(Status.Done);
        if (!parts.KeepsRate)
            return _request.Reply(Status.TooSlow);
        Fault fault = parts.Housekeeping.EncoderUnwell ? Fault.EncoderError
            : !parts.Current.HasSaneZero() ? Fault.CurrentMismatch
            : parts.Thermal.Overheated ? Fault.Overtemperature
            : parts.Bus.Condition();
        if (fault == Fault.None)
            return _request.Then(_enable);
        parts.Supervisor.Trip(fault, nowUs);
        return _request.Reply(Status.Faulted);
    }

    [Stage("commands")]
    private Changed Enable(long measured, int nowUs)
    {
        Machine parts = _machine;
        parts.Motion.Fence(measured);
        parts.Supervisor.Enable();
        return _request.Then(parts.Capture.Ring.Frozen ? _rearm : _confirm);
    }

    // The next fault must find the ring running.
    [Stage("commands")]
    private Changed Rearm(long measured, int nowUs)
    {
        _machine.Capture.Arm(Trigger.Fault, 0, nowUs);
        _request.Then(_confirm);
        return Changed.Recording;
    }

    [Stage("commands")]
    private Changed Confirm(long measured, int nowUs) => _request.Reply(_axis.Fault == Fault.None ? Status.Done : Status.Faulted);

    [Stage("commands")]
    private Changed Disable(long measured, int nowUs)
    {
        _machine.Supervisor.Disable();
        return _request.Reply(Status.Done);
    }

    [Stage("commands")]
    private Changed RecoverEncoder(long measured, int nowUs)
    {
        _machine.Ports.Link = _clear;
        if (_axis.State == State.Faulted)
            _machine.Board.Encoder.Recover();
        return Changed.Nothing;
    }

    [Stage("commands")]
    private Changed Clear(long measured, int nowUs)
    {
        if (_axis.State == State.Faulted)
            _machine.Housekeeping.EncoderUnwell = !_machine.Board.Encoder.IsHealthy();
        return _request.Reply(_machine.Supervisor.Clear());
    }

    [Stage("commands")]
    private Changed KeepAlive(long measured, int nowUs) => _request.Reply(Status.Done);
}
