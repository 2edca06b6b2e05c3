using System;
using Actuator.Control;
using Actuator.Firmware.Protocol;

namespace Actuator.Firmware.Settings;

/// <summary>Collects changes so that they take effect together, or if any was refused, not at all.</summary>
public sealed class StagedSettings
{
    private readonly Machine _machine;
    private readonly Tuning _tuning;
    private readonly double[] _inForce;
    private readonly long[] _live = new long[Tuning.LiveCount];
    private readonly long[] _liveInForce = new long[Tuning.LiveCount];
    private readonly long _acceleration;
    private readonly long _jogTorque;
    private readonly Gains _gains = new();
    private bool _spoilt;
    private bool _gainsChanged;

    public readonly SettingValues Values;

    /// <summary>The change is valid so far, and includes a setting that needs the loop to stop.</summary>
    public bool NeedsRebuild;

    public StagedSettings(Machine machine)
    {
        _machine = machine;
        _tuning = machine.Tuning;
        _inForce = _tuning.Values.Values;
        _acceleration = _tuning.Servo.Motion.Acceleration;
        _jogTorque = (long)(_tuning.Values.Share(Key.JogTorque) * Scale.Unit);
        Values = _tuning.Values.Copy();
        for (int row = 0; row < Tuning.LiveCount; row++)
            _live[row] = _liveInForce[row] = _tuning.Live(row, _inForce[row]);
        CommitGains();
    }

    public Status Stage(int row, long bits, bool driveOn)
    {
        Status status = row < _inForce.Length && SettingTable.All[row].Accepts(bits)
            ? Take(row, BitConverter.Int64BitsToDouble(bits), driveOn)
            : Status.OutOfRange;
        if (status != Status.Done)
        {
            _spoilt = true;
            NeedsRebuild = false;
        }

        return status;
    }

    public void Discard()
    {
        Array.Copy(_inForce, Values.Values, _inForce.Length);
        Array.Copy(_liveInForce, _live, Tuning.LiveCount);
        _spoilt = _gainsChanged = NeedsRebuild = false;
    }

    /// <summary>Accepts a change of live settings, which the supervisor's chores then put into force before the reply.</summary>
    public Status ApplyLive()
    {
        if (_spoilt || NeedsRebuild)
        {
            Status status = _spoilt ? Status.InvalidSettings : Status.NeedsDriveOff;
            Discard();
            return status;
        }

        Array.Copy(Values.Values, _inForce, Tuning.LiveCount);
        Array.Copy(_live, _liveInForce, Tuning.LiveCount);
        _machine.Supervisor.Retune(this, _gainsChanged);
        _gainsChanged = false;
        return Status.Done;
    }

    public void CommitGains()
    {
        long[] live = _liveInForce;
        Gains gains = _gains;
        gains.Kp = live[(int)Key.PidKp];
        gains.Ki = live[(int)Key.PidKi];
        gains.Kd = live[(int)Key.PidKd];
        gains.MaxVelocity = live[(int)Key.MaxSpeed] | 1;
        gains.MaxCurve = live[(int)Key.MaxAcceleration] | 1;
        gains.Complete(_acceleration, _jogTorque);
        _machine.Servo.SetGains(gains);
    }

    public int BudgetMilliwatts() => (int)_liveInForce[(int)Key.Budget];

    private Status Take(int row, double value, bool driveOn)
    {
        bool rebuild;
        if (row < Tuning.LiveCount)
        {
            // Too large for the present scaling, it may yet suit the rest of the change.
            rebuild = (_live[row] = _tuning.Live(row, value)) < 0;
            if (rebuild && driveOn)
                return Status.OutOfRange;
            if (row != (int)Key.Budget)
                _gainsChanged = true;
        }
        else
        {
            rebuild = value != _inForce[row];
            if (rebuild && SettingTable.All[row].Scope == Scope.Wiring)
                return Status.NeedsFlashing;
            if (rebuild && driveOn)
                return Status.NeedsDriveOff;
        }

        Values.Values[row] = value;
        NeedsRebuild |= rebuild && !_spoilt;
        return Status.Done;
    }
}
