using System;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Supervision;

namespace Actuator.Firmware.Settings;

/// <summary>Collects changes so that they take effect together, or if any was refused, not at all.</summary>
public sealed class StagedSettings
{
    private readonly Machine _machine;
    private readonly Tuning _tuning;
    private readonly double[] _inForce;
    private readonly long[] _live = new long[Tuning.LiveCount];
    private readonly long[] _liveInForce = new long[Tuning.LiveCount];
    private readonly int _budgetChores;
    private bool _spoilt;
    private int _chores;

    public readonly SettingValues Values;

    /// <summary>The change is valid so far, and includes a setting that needs the loop to stop.</summary>
    public bool NeedsRebuild;

    public StagedSettings(Machine machine)
    {
        _machine = machine;
        _tuning = machine.Tuning;
        _inForce = _tuning.Values.Values;
        _budgetChores = machine.Supervisor.Rebudget;
        Values = _tuning.Values.Copy();
        for (int row = 0; row < Tuning.LiveCount; row++)
            _live[row] = _liveInForce[row] = _tuning.Live(row, _inForce[row]);
        CommitGains();
        CommitMotionLimits();
    }

    /// <summary>Takes a value that is within its setting's range.</summary>
    public Status Take(int row, double value, bool driveOn)
    {
        if (row < Tuning.LiveCount)
        {
            _chores |= row == (int)Key.Budget ? _budgetChores : Chores.Gains | Chores.MotionLimits;
            // Too large for the present scaling, it may yet suit the rest of the change.
            if ((_live[row] = _tuning.Live(row, value)) < 0 && !Rebuild(driveOn))
                return Spoil(Status.OutOfRange);
        }
        else if (value != _inForce[row])
        {
            if (SettingTable.All[row].Scope == Scope.Wiring)
                return Spoil(Status.NeedsFlashing);
            if (!Rebuild(driveOn))
                return Spoil(Status.NeedsDriveOff);
        }

        Values.Values[row] = value;
        return Status.Done;
    }

    /// <summary>Refuses a value, and with it the whole change.</summary>
    public Status Spoil(Status reason)
    {
        _spoilt = true;
        NeedsRebuild = false;
        return reason;
    }

    public void Discard()
    {
        Array.Copy(_inForce, Values.Values, _inForce.Length);
        Array.Copy(_liveInForce, _live, Tuning.LiveCount);
        _spoilt = NeedsRebuild = false;
        _chores = 0;
    }

    /// <summary>Accepts a change of live settings, or discards a spoilt one and returns false.</summary>
    public bool Accept()
    {
        if (_spoilt || NeedsRebuild)
        {
            Discard();
            return false;
        }

        Array.Copy(Values.Values, _inForce, Tuning.LiveCount);
        Array.Copy(_live, _liveInForce, Tuning.LiveCount);
        return true;
    }

    /// <summary>Has the supervisor put an accepted change in force, which it does before the reply goes out.</summary>
    public void Commit()
    {
        _machine.Budget.SettingMilliwatts = (int)_live[(int)Key.Budget];
        _machine.Supervisor.Request(_chores | Chores.Share);
        _chores = 0;
    }

    public void CommitGains() =>
        _machine.Servo.SetGains(_liveInForce[(int)Key.PidKp], _liveInForce[(int)Key.PidKi], _liveInForce[(int)Key.PidKd]);

    // A limit that rounds to zero would mean a stop, or a division by zero.
    public void CommitMotionLimits() =>
        _machine.Servo.SetMotionLimits(_liveInForce[(int)Key.MaxSpeed] | 8, _liveInForce[(int)Key.MaxAcceleration] | 1);

    private bool Rebuild(bool driveOn)
    {
        NeedsRebuild = !_spoilt;
        return !driveOn;
    }
}
