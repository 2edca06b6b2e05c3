using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;

namespace Actuator.Firmware.Supervision;

/// <summary>Works out the budget in force from the setting, a coordinator's grant and the overdraw trim.</summary>
public sealed class Budget
{
    private readonly Axis _axis;
    private readonly PowerLimit _limit;
    private readonly long _perMilliwatt;
    private readonly int _allowance;
    private readonly int _safeMilliwatts;
    private readonly int _recoveryUs;
    private int _settingMilliwatts;
    private int _milliwatts;
    private int _power;

    /// <summary>The torque that the winding's temperature allows, as a command.</summary>
    public int Cap = (Scale.FullTorque << Limiter.Shift) | Limiter.Torque;

    public Budget(Tuning tuning, Axis axis, PowerLimit limit)
    {
        _axis = axis;
        _limit = limit;
        _perMilliwatt = tuning.BudgetPerMilliwatt;
        _allowance = tuning.StepAllowance;
        _safeMilliwatts = Real.Up(tuning.Values[Key.SafeShare] * 1000);
        _recoveryUs = tuning.Values.Microseconds(Key.ShareRecovery);
        axis.Registers[(int)Register.Trim] = Scale.Unit;
        Set((int)tuning.Live((int)Key.Budget, tuning.Values[Key.Budget]));
    }

    public void Set(int milliwatts)
    {
        _settingMilliwatts = milliwatts;
        Work();
    }

    /// <summary>A grant is dated by the board's clock, so one that the link delayed cannot outlast the coordinator's reckoning.</summary>
    public Status Grant(int milliwatts, int untilUs, int nowUs)
    {
        Axis axis = _axis;
        if (_safeMilliwatts == 0)
            return Status.NotFitted;
        int leftUs = untilUs - nowUs;
        if (milliwatts < 0 || leftUs <= 0 || leftUs > 60_000_000 || (axis.GrantMilliwatts >= 0 && untilUs - axis.GrantUntilUs < 0))
            return Status.OutOfRange;
        axis.GrantMilliwatts = milliwatts;
        axis.GrantUntilUs = untilUs;
        Work();
        return Status.Done;
    }

    /// <summary>
    /// A lapsed grant falls to the safe share at once, but rises to it only later, when the other axes' larger grants have
    /// lapsed too. True if the budget changed.
    /// </summary>
    public bool Lapse(int nowUs)
    {
        Axis axis = _axis;
        int granted = axis.GrantMilliwatts;
        if (granted < 0 || nowUs - axis.GrantUntilUs < (granted >= _safeMilliwatts ? 0 : _recoveryUs))
            return false;
        axis.GrantMilliwatts = -1;
        Work();
        return true;
    }

    /// <summary>Scales the budget down after a measured overdraw. False when under half of it is left.</summary>
    public bool Trim(int measuredMilliwatts)
    {
        int[] registers = _axis.Registers;
        int trim = (int)((long)registers[(int)Register.Trim] * _milliwatts / measuredMilliwatts);
        registers[(int)Register.Trim] = trim -= trim >> 6;
        Work();
        return trim >= Scale.Unit / 2;
    }

    public void Untrim()
    {
        if (_axis.Registers[(int)Register.Trim] == Scale.Unit)
            return;
        _axis.Registers[(int)Register.Trim] = Scale.Unit;
        _power = -1;
    }

    /// <summary>Hands the budget to the limiter, if the drive is on.</summary>
    public void Apply(bool driveOn)
    {
        if (_power < 0)
            Work();
        if (driveOn)
            _limit.SetBudget(_power, Cap);
    }

    private void Work()
    {
        Axis axis = _axis;
        int milliwatts = _settingMilliwatts;
        int share = axis.GrantMilliwatts >= 0 ? axis.GrantMilliwatts : _safeMilliwatts;
        if (share < milliwatts && _safeMilliwatts != 0)
            milliwatts = share;
        _milliwatts = milliwatts;
        int[] registers = axis.Registers;
        registers[(int)Register.BudgetCentiwatts] = milliwatts / 10;
        long power = (((((long)milliwatts * registers[(int)Register.Trim]) >> Scale.UnitShift) * _perMilliwatt) >> 8) - _allowance;
        _power = power > PowerLimit.MaxBudget ? PowerLimit.MaxBudget : power < 0 ? 0 : (int)power;
    }
}
