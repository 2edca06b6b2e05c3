using Actuator.Control;
using Actuator.Firmware.Settings;
using Actuator.Firmware.Supervision;

namespace Actuator.Firmware.Protocol;

/// <summary>Obeys the commands that do not move the shaft, and passes on those that do.</summary>
public sealed class Commands(Machine machine, CommandPort port)
{
    // The counter must not turn half of its range while the loop is stopped. In Q16 counts per period.
    private const int SlowEnoughToStop = 16 << Scale.CountShift;

    private readonly Axis _axis = machine.Axis;
    private readonly Request _request = port.Request;
    private readonly MotionCommands _motion = new(machine, port.Request);
    private readonly long _slowSpeed = ((SlowEnoughToStop * machine.Tuning.Servo.Motion.SpeedPerVelocity) >> 32) + 1;

    public readonly StagedSettings Staged = new(machine);

    /// <summary>Sets the request's reply. True if the loop must stop for it.</summary>
    public bool Obey(Command command, int option, long payload, long measured, int nowUs, int segmentUs)
    {
        if (command is >= Command.Enable and <= Command.Home)
        {
            _axis.FedUs = nowUs;
            _request.Status = command >= Command.ChirpBand
                ? _motion.Obey(command, option, payload, measured, segmentUs)
                : ChangeState(command, measured, nowUs);
            return false;
        }

        bool driveOn = _axis.State is State.Enabled or State.Braking;
        if (command is Command.SaveSettings or Command.ForgetSettings or Command.SelfTest or Command.Measure or Command.LockStep
            || (command == Command.ApplySettings && !driveOn && Staged.NeedsRebuild))
        {
            return Defer(command, option, driveOn);
        }

        _request.Status = Serve(command, option, payload, measured, nowUs, driveOn);
        return false;
    }

    private Status Serve(Command command, int option, long payload, long measured, int nowUs, bool driveOn)
    {
        switch (command)
        {
            case Command.Hello:
                Staged.Discard();
                return _request.Answer(Wire.ProtocolVersion + (SettingTable.All.Length << 16) + ((long)Wire.FirmwareVersion << 32));
            case Command.Read:
                return Read((Register)option, measured, nowUs);
            case Command.GetSetting:
                double[] values = machine.Tuning.Values.Values;
                return option < values.Length ? _request.Answer(System.BitConverter.DoubleToInt64Bits(values[option])) : Status.OutOfRange;
            case Command.StageSetting:
                return Staged.Stage(option, payload, driveOn);
            case Command.ApplySettings:
                return Staged.ApplyLive();
            case Command.Stream:
                return machine.Telemetry.Stream(option);
            case Command.ArmCapture:
                if (option > (int)Trigger.Limiter || payload < 0 || payload > Capture.MostAfterTrigger)
                    return Status.OutOfRange;
                machine.Capture.Arm((Trigger)option, (int)payload, nowUs);
                return Status.Done;
            case Command.SendCapture:
                return port.SendCapture((int)payload, (int)(payload >> 32));
            case Command.Grant:
                machine.Supervisor.RefreshBudget();
                return machine.Budget.Grant((int)payload, (int)(payload >> 32), nowUs);
            case Command.Zero:
                return Zero(payload, measured, driveOn);
            default:
                return Status.UnknownCommand;
        }
    }

    private Status ChangeState(Command command, long measured, int nowUs)
    {
        switch (command)
        {
            case Command.Enable:
                return _axis.State == State.Enabled ? Status.Done : Enable(measured, nowUs);
            case Command.Disable:
                machine.Supervisor.Disable();
                return Status.Done;
            case Command.ClearFault:
                if (_axis.Fault is Fault.EncoderError or Fault.EncoderJump && _axis.State == State.Faulted)
                    machine.Board.Encoder.Recover();
                return machine.Supervisor.Clear();
            default:
                return Status.Done;
        }
    }

    private Status Enable(long measured, int nowUs)
    {
        Machine parts = machine;
        if (_axis.Fault != Fault.None)
            return Status.Faulted;
        if (!parts.KeepsRate)
            return Status.TooSlow;
        Fault fault = !parts.Housekeeping.IsEncoderWell() ? Fault.EncoderError
            : !parts.Current.HasSaneZero() ? Fault.CurrentMismatch
            : parts.Thermal.IsOverheated() ? Fault.Overtemperature
            : parts.Bus.Condition();
        if (fault != Fault.None)
        {
            parts.Supervisor.Trip(fault, nowUs);
            return Status.Faulted;
        }

        parts.Motion.Fence(measured);
        parts.Supervisor.Enable();
        return Status.Done;
    }

    private Status Zero(long counts, long measured, bool driveOn)
    {
        if (counts > Units.MaxCounts || counts < -Units.MaxCounts)
            return Status.OutOfRange;
        // A target is kept as a place on the shaft, so a hold does not move. A jog's end of travel would be stale.
        if (driveOn && machine.Servo.Mode is not (Mode.Position or Mode.Torque))
            return Status.ShaftMoving;
        _axis.Origin = ((measured >> Scale.CountShift) - counts) << Scale.CountShift;
        machine.Motion.Fence(measured);
        return Status.Done;
    }

    private Status Read(Register register, long measured, int nowUs)
    {
        Capture capture = machine.Capture;
        return register switch
        {
            Register.Flags => _request.Answer(machine.Housekeeping.Flags()),
            <= Register.SavedSettings => _request.Answer(_axis.Registers[(int)register]),
            Register.Position => _request.Answer((measured - _axis.Origin) >> Scale.CountShift),
            Register.State => _request.Answer((int)_axis.State | ((int)_axis.Fault << 8) | ((int)machine.Servo.Mode << 16)),
            Register.TimeUs => _request.Answer(nowUs),
            Register.Capture => capture.Frozen ? _request.Answer(capture.Count + ((long)capture.EndUs << 32)) : Status.NotReady,
            Register.CapturePosition => _request.Answer(capture.EndPosition),
            Register.TriggerUs => _request.Answer(capture.TriggerUs),
            Register.FaultUs => _request.Answer(_axis.FaultUs),
            _ => Status.OutOfRange,
        };
    }

    private bool Defer(Command command, int option, bool driveOn)
    {
        Request request = _request;
        int speed = machine.Current.Speed;
        request.Status = driveOn ? Status.NeedsDriveOff : speed > _slowSpeed || speed < -_slowSpeed ? Status.ShaftMoving : Status.Done;
        if (request.Status != Status.Done)
        {
            Staged.Discard();
            return false;
        }

        request.Command = command;
        request.Option = option;
        request.Answer(0);
        return true;
    }
}
