using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Control.Loop;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Hal.Drives;

namespace Actuator.Firmware.Supervision;

/// <summary>
/// The states, and the changes between them. Deciding and acting do not fit in one period together, so a decision leaves
/// chores, which the loop runs in the link's slots, ahead of any command and of the reply to one.
/// </summary>
public sealed class Supervisor
{
    // The first 31 powers of two leave different remainders, so the switch is a jump table and not a search.
    private const int Dense = 37;
    private const int Halt = Chores.DriveOff | Chores.CutTorque | Chores.Idle;

    private readonly Machine _machine;
    private readonly Axis _axis;
    private readonly Drive _drive;
    private readonly Servo _servo;
    private readonly PowerLimit _limit;
    private readonly Budget _budget;
    private readonly Capture _capture;
    private readonly LoopPorts _ports;
    private readonly SlowTask _doChore;
    private readonly int _readyUs;
    private int _chores;
    private Fault _accused;

    /// <summary>The chores that put a changed budget or torque cap in force.</summary>
    public readonly int Rebudget = Chores.Budget | Chores.Knees | Chores.Limits;

    /// <summary>When the drive last went on or off.</summary>
    public int ChangedUs;

    public Supervisor(Machine machine)
    {
        _machine = machine;
        _axis = machine.Axis;
        _drive = machine.Board.Drive;
        _servo = machine.Servo;
        _limit = machine.Limit;
        _budget = machine.Budget;
        _capture = machine.Capture;
        _ports = machine.Ports;
        _ports.Urgent = null;
        _doChore = DoChore;
        _readyUs = machine.Tuning.Values.Microseconds(Key.ReadyTime);
        if (_servo.Model.TimeOptimal is not null)
            Rebudget |= Chores.WholePlan;
    }

    public void Request(int chores)
    {
        _chores |= chores;
        _ports.Urgent = _doChore;
    }

    /// <summary>Trips in the next free slot, for a check whose own slot is full. If two meet, the first must ask again.</summary>
    public void Accuse(Fault fault)
    {
        _accused = fault;
        _chores |= Chores.Accuse;
        _ports.Urgent = _doChore;
    }

    /// <summary>Latches the first fault. A later one can only make the reaction harder.</summary>
    public void Trip(Fault fault, int nowUs)
    {
        Axis axis = _axis;
        int chores = fault >= Fault.FollowingError ? Halt : Chores.Brake;
        if (axis.Fault == Fault.None)
        {
            axis.Fault = fault;
            axis.FaultUs = nowUs;
            chores |= Chores.CaptureFault;
        }

        _chores |= chores;
        _ports.Urgent = _doChore;
    }

    public void Enable() => Request(Chores.DriveOn | Chores.AimStop | Chores.Stop | Chores.Share | Rebudget | Chores.RaiseEnable);

    public void Disable() => Request(Halt);

    public Status Clear()
    {
        if (_axis.State == State.Braking)
            return Status.NeedsDriveOff;
        if (_axis.State == State.Faulted)
            _axis.State = State.Disabled;
        _axis.Fault = Fault.None;
        _axis.Glitches.Recent = 0;
        return Status.Done;
    }

    /// <summary>Does at once all that is waiting, for when the loop is not running.</summary>
    public void Finish(int nowUs)
    {
        while (_chores != 0)
            DoChore(_axis.Position, nowUs);
    }

    [Stage("supervisor")]
    private Changed DoChore(long measured, int nowUs)
    {
        int chores = _chores, rest = chores & (chores - 1);
        _chores = rest;
        if (rest == 0)
            _ports.Urgent = null;
        switch ((chores - rest) % Dense)
        {
            case Chores.DriveOff % Dense:
                _drive.Disable();
                _axis.DriveOn = _axis.Homing = false;
                _axis.State = _axis.Fault == Fault.None ? State.Disabled : State.Faulted;
                ChangedUs = nowUs;
                break;
            case Chores.CutTorque % Dense:
                _limit.Cut();
                _axis.Glitches.Driving = false;
                return Changed.Limits;
            case Chores.Brake % Dense when _axis.State == State.Enabled:
                _servo.Damp();
                _axis.Homing = false;
                _axis.State = State.Braking;
                break;
            case Chores.Brake % Dense when _axis.State == State.Disabled:
                _axis.State = State.Faulted;
                break;
            case Chores.Idle % Dense:
                _servo.Idle();
                break;
            case Chores.CaptureFault % Dense:
                _capture.FireForFault();
                if (_axis.Fault is Fault.EncoderError or Fault.EncoderJump)
                    _axis.Homed = false;
                break;
            case Chores.JudgeBus % Dense:
                _machine.Bus.Judge(nowUs);
                break;
            case Chores.JudgeCurrent % Dense:
                _machine.Current.Judge(nowUs);
                break;
            case Chores.JudgeRunaway % Dense:
                _machine.Motion.JudgeRunaway(nowUs);
                break;
            case Chores.JudgeLag % Dense:
                _machine.Motion.JudgeLag(nowUs);
                break;
            case Chores.JudgeHeat % Dense:
                _machine.Thermal.Judge();
                break;
            case Chores.Accuse % Dense:
                // A driver that is still starting is neither ready nor giving current.
                if (_accused is not (Fault.DriveNotReady or Fault.CurrentMismatch)
                    || (_axis.DriveOn && (nowUs - ChangedUs > _readyUs || nowUs - ChangedUs < 0)))
                {
                    Trip(_accused, nowUs);
                }

                break;
            case Chores.DriveOn % Dense when _axis.Fault == Fault.None:
                _axis.DriveOn = _axis.Glitches.Driving = true;
                _axis.State = State.Enabled;
                _axis.Registers[(int)Register.Trim] = Scale.Unit;
                ChangedUs = nowUs;
                break;
            case Chores.RaiseEnable % Dense when _axis.State == State.Enabled:
                _drive.Enable();
                ChangedUs = nowUs;
                break;
            case Chores.AimStop % Dense:
                _servo.AimStop();
                break;
            case Chores.Stop % Dense when _axis.State == State.Enabled:
                _servo.StartProfile(Mode.Stop);
                break;
            case Chores.Capture % Dense:
                return _capture.Proceed(measured, nowUs);
            case Chores.Gains % Dense:
                _machine.Staged.CommitGains();
                break;
            case Chores.MotionLimits % Dense:
                _machine.Staged.CommitMotionLimits();
                break;
            case Chores.Trim % Dense:
                _machine.Overdraw.Trim();
                break;
            case Chores.Share % Dense:
                _budget.Work(nowUs);
                break;
            case Chores.Budget % Dense when _axis.DriveOn:
                _limit.SetBudget(_budget.Power, _budget.Cap);
                break;
            case Chores.Knees % Dense when _axis.DriveOn:
                _limit.FindKnees(_budget.Cap < Scale.FullTorque ? Limiter.Thermal : Limiter.Torque);
                break;
            case Chores.ServiceClock % Dense:
                _machine.Board.Clock.Service();
                break;
            case Chores.Limits % Dense:
                return Changed.Limits;
            case Chores.Plan % Dense:
                _servo.Plan();
                return Changed.Nothing;
            case Chores.PlanCurve % Dense:
                _servo.PlanCurve();
                return Changed.Nothing;
            case Chores.PlanRegeneration % Dense:
                _servo.PlanRegeneration();
                break;
            case Chores.Hold % Dense when !_servo.Pending:
                _servo.StepTo(_servo.Source.End);
                break;
            case Chores.Restrain % Dense:
                _servo.RestrainIntegral();
                break;
        }

        return Changed.Nothing;
    }
}
