using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;

namespace Actuator.Firmware.Supervision;

/// <summary>Works out the budget in force from the setting, a coordinator's grant and the overdraw trim.</summary>
public sealed class Budget
{
    private readonly Axis _axis;
    private readonly long _perMilliwatt;
    private readonly int _allowance;
    private readonly int _safeMilliwatts;
    private readonly int _recoveryUs;

    public int SettingMilliwatts;

    /// <summary>
    /// The largest budget since the overdraw monitor last looked, which is what its readings must be held against.
    /// </summary>
    public int PeakCentiwatts;

    /// <summary>The budget for the limiter, Q28.</summary>
    public int Power;

    /// <summary>The torque that the winding's temperature allows.</summary>
    public int Cap = Scale.FullTorque;

    public Budget(Tuning tuning, Axis axis)
    {
        _axis = axis;
        _perMilliwatt = tuning.BudgetPerMilliwatt;
        _allowance = tuning.StepAllowance;
        _safeMilliwatts = Real.Up(tuning.Values[Key.SafeShare] * 1000);
        _recoveryUs = tuning.Values.Microseconds(Key.ShareRecovery);
        axis.Registers[(int)Register.Trim] = Scale.Unit;
        SettingMilliwatts = (int)tuning.Live((int)Key.Budget, tuning.Values[Key.Budget]);
        Work(axis.GrantLapsesUs - 1);
    }

    /// <summary>
    /// A grant is dated by the board's clock, so one that the link delayed cannot outlast the coordinator's reckoning. When it
    /// lapses the budget falls to the safe share at once, but rises to it only later, when all larger grants have lapsed too.
    /// No grant is longer than that wait, so one that was dated before a restart of the board cannot hold it for long.
    /// </summary>
    public Status Grant(int milliwatts, int untilUs, int nowUs)
    {
        Axis axis = _axis;
        if (_safeMilliwatts == 0)
            return Status.NotFitted;
        int leftUs = untilUs - nowUs;
        if (milliwatts < 0 || leftUs <= 0 || leftUs > _recoveryUs)
            return Status.OutOfRange;
        if (axis.GrantMilliwatts >= 0 && untilUs - axis.GrantUntilUs < 0)
            return Status.OutOfRange;
        axis.GrantMilliwatts = milliwatts;
        axis.GrantUntilUs = untilUs;
        axis.GrantLapsesUs = milliwatts < _safeMilliwatts ? untilUs + _recoveryUs : untilUs;
        return Status.Done;
    }

    public void Work(int nowUs)
    {
        Axis axis = _axis;
        int milliwatts = SettingMilliwatts;
        if (nowUs - axis.GrantLapsesUs >= 0)
            axis.GrantMilliwatts = -1;
        int share = axis.GrantMilliwatts >= 0 ? axis.GrantMilliwatts : _safeMilliwatts;
        if (share < milliwatts && _safeMilliwatts != 0)
            milliwatts = share;
        int[] registers = axis.Registers;
        if ((share = registers[(int)Register.BudgetCentiwatts] = milliwatts / 10) > PeakCentiwatts)
            PeakCentiwatts = share;
        long power =
            (((((long)milliwatts * registers[(int)Register.Trim]) >> Scale.UnitShift) * _perMilliwatt) >> 8) - _allowance;
        Power = power > PowerLimit.MaxBudget ? PowerLimit.MaxBudget : power < 0 ? 0 : (int)power;
    }
}
