using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Hal.Drives;

namespace Actuator.Firmware.Supervision;

/// <summary>
/// The states, and the changes between them. Deciding and acting do not fit in one period together, so a decision leaves
/// chores, which the loop runs ahead of any command: within four periods, and mostly in the next.
/// </summary>
public sealed class Supervisor(Axis axis, Drive drive, Servo servo, PowerLimit limit, Budget budget, Capture capture)
{
    private const int Halt = 1, Brake = 2, Energise = 4, NewGains = 8, NewBudget = 16, Rebudget = 32;

    private StagedSettings? _staged;

    public int Chores;

    /// <summary>When the drive last went on or off.</summary>
    public int ChangedUs;

    /// <summary>Latches the first fault. A later one can only make the reaction harder.</summary>
    public void Trip(Fault fault, int nowUs)
    {
        Axis state = axis;
        if (state.Fault == Fault.None)
        {
            state.Fault = fault;
            state.FaultUs = nowUs;
        }

        if (fault >= Fault.FollowingError || state.State == State.Disabled)
            Chores = (Chores & ~(Brake | Energise)) | Halt;
        else if (state.State == State.Enabled)
            Chores |= Brake;
    }

    public void Enable() => Chores |= Energise | Rebudget;

    public void Disable() => Chores |= Halt;

    public void Retune(StagedSettings staged, bool gainsChanged)
    {
        _staged = staged;
        Chores |= gainsChanged ? NewGains | NewBudget | Rebudget : NewBudget | Rebudget;
    }

    /// <summary>Has the limiter take up a changed budget or torque cap.</summary>
    public void RefreshBudget() => Chores |= Rebudget;

    public Status Clear()
    {
        if (axis.State == State.Braking)
            return Status.NeedsDriveOff;
        if (axis.State == State.Faulted)
            axis.State = State.Disabled;
        axis.Fault = Fault.None;
        axis.Glitches.Recent = 0;
        return Status.Done;
    }

    [Stage("supervisor")]
    public void DoChore(int nowUs)
    {
        int chores = Chores;
        Axis state = axis;
        if (chores == Rebudget)
        {
            Chores = 0;
            budget.Apply(state.State is State.Enabled or State.Braking);
        }
        else if ((chores & Halt) != 0)
        {
            drive.Disable();
            limit.Cut();
            servo.Idle();
            state.State = state.Fault == Fault.None ? State.Disabled : State.Faulted;
            Chores = chores & ~(Halt | Brake | Energise);
            ChangedUs = nowUs;
        }
        else if ((chores & Brake) != 0)
        {
            servo.Damp();
            state.State = State.Braking;
            Chores = chores - Brake;
        }
        else if ((chores & Energise) == 0)
        {
            Chores = chores & (chores - 1);
            if ((chores & NewGains) != 0)
                _staged!.CommitGains();
            else
                budget.Set(_staged!.BudgetMilliwatts());
        }
        else
        {
            drive.Enable();
            servo.Stop();
            budget.Untrim();
            capture.Resume();
            state.State = State.Enabled;
            Chores = chores - Energise;
            ChangedUs = nowUs;
        }
    }
}
