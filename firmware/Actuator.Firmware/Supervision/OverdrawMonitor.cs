using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Hal;

namespace Actuator.Firmware.Supervision;

/// <summary>
/// Compares measured power with the budget, for a plant that is outside its tolerances. The motor's current shows a wrong drive
/// gain. Only a sensor of the supply's current shows a wrong resistance or torque constant.
/// </summary>
public sealed class OverdrawMonitor
{
    // Two readings over the budget within this time are sustained. One may be noise.
    private const int SustainedUs = 1_000_000;

    private readonly AnalogInput? _supply;
    private readonly int[] _registers;
    private readonly Budget _budget;
    private readonly Supervisor _supervisor;
    private readonly bool _active;
    private readonly int _drop;
    private readonly long _fullCentiwatts;
    private readonly int _powerPerCount;
    private readonly int _noise;
    private int _peak;
    private bool _wasOver;
    private int _overUs;

    public OverdrawMonitor(Tuning tuning, Board board, Axis axis, Budget budget, Supervisor supervisor)
    {
        SettingValues values = tuning.Values;
        _supply = board.SupplyCurrent;
        _registers = axis.Registers;
        _budget = budget;
        _supervisor = supervisor;
        // The paper's two limits overdraw by design, and are there to show it.
        _active = tuning.Power.Kind == LimitKind.Exact && (board.MotorCurrent is not null || _supply is not null);
        _drop = tuning.Power.Drop;
        _fullCentiwatts = (long)(tuning.Units.FullPowerW * 100);
        _noise = (int)(tuning.Units.FullPowerW * 100 / 128);
        double ampsPerCount = values[Key.AdcVolts] / AnalogInput.FullScale / values[Key.SupplyVoltsPerAmp];
        _powerPerCount = _supply is null ? 0 : (int)(ampsPerCount / values[Key.MaxCurrent] * Scale.Unit * Scale.Unit);
    }

    /// <summary>Takes a sample of the motor's current and the speed, in Q14.</summary>
    public void Add(int current, int speed)
    {
        // Q22, which holds any reading short of an overcurrent.
        int power = ((current >> 2) * ((speed + ((current * _drop) >> Scale.UnitShift)) >> 2)) >> 2;
        if (power > _peak)
            _peak = power;
    }

    [Stage("sensors")]
    public void ReadSupply()
    {
        int power = (_supply!.Read() * _powerPerCount) >> 6;
        if (power > _peak)
            _peak = power;
    }

    public void Check(int nowUs)
    {
        int centiwatts = (int)((_peak * _fullCentiwatts) >> 22);
        _peak = 0;
        int allowed = _registers[(int)Register.BudgetCentiwatts];
        if (centiwatts <= allowed + (allowed >> 6) + _noise || !_active)
        {
            if (nowUs - _overUs > SustainedUs)
                _wasOver = false;
            return;
        }

        _overUs = nowUs;
        _wasOver = !_wasOver;
        if (_wasOver)
            return;
        if (_budget.Trim(centiwatts * 10))
            _supervisor.RefreshBudget();
        else
            _supervisor.Trip(Fault.Overdraw, nowUs);
    }
}
