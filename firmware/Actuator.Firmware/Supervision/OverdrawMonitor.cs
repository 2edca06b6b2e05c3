using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Control.Loop;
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
    // Two rounds with a reading over the budget within this time are a sustained overdraw. One may be noise.
    private const int SustainedUs = 1_000_000;

    private readonly AnalogInput? _supply;
    private readonly CurrentMonitor _motor;
    private readonly int[] _registers;
    private readonly Budget _budget;
    private readonly Supervisor _supervisor;
    private readonly bool _active;
    private readonly int _drop;
    private readonly long _fullCentiwatts;
    private readonly int _powerPerCount;
    private readonly int _noise;
    private readonly int _retrim;

    // Q22.
    private int _peak;
    private int _allowed;
    private int _drawn;
    private bool _exhausted;
    private bool _wasOver;
    private int _overUs;

    public OverdrawMonitor(Machine machine)
    {
        Tuning tuning = machine.Tuning;
        SettingValues values = tuning.Values;
        _supply = machine.Board.SupplyCurrent;
        _motor = machine.Current;
        _registers = machine.Axis.Registers;
        _budget = machine.Budget;
        _supervisor = machine.Supervisor;
        _retrim = Chores.Share | _supervisor.Rebudget;
        // The paper's two limits overdraw by design, and are there to show it.
        _active = tuning.Power.Kind == LimitKind.Exact && (machine.Board.MotorCurrent is not null || _supply is not null);
        _drop = tuning.Power.Drop;
        _fullCentiwatts = (long)(tuning.Units.FullPowerW * 100);
        _noise = (int)(tuning.Units.FullPowerW * 100 / 128);
        double ampsPerCount = values[Key.AdcVolts] / AnalogInput.FullScale / values[Key.SupplyVoltsPerAmp];
        _powerPerCount = _supply is null ? 0 : (int)(ampsPerCount / values[Key.MaxCurrent] * Scale.Unit * Scale.Unit);
    }

    /// <summary>Takes this frame's reading of the motor's current.</summary>
    public void Add()
    {
        int current = _motor.Current;
        current = ((current >> 2) * ((_motor.Speed + ((current * _drop) >> Scale.UnitShift)) >> 2)) >> 2;
        if (current > _peak)
            _peak = current;
    }

    [Stage("sensors")]
    public Changed ReadSupply(long measured, int nowUs)
    {
        int power = (_supply!.Read() * _powerPerCount) >> 6;
        if (power > _peak)
            _peak = power;
        return Changed.Nothing;
    }

    /// <summary>Judges the readings since the last call.</summary>
    [Stage("supervisor")]
    public Changed Check(long measured, int nowUs)
    {
        if (_exhausted)
        {
            _exhausted = false;
            _supervisor.Trip(Fault.Overdraw, nowUs);
            return Changed.Nothing;
        }

        int centiwatts = (int)((_peak * _fullCentiwatts) >> 22);
        int allowed = _budget.PeakCentiwatts;
        _budget.PeakCentiwatts = _registers[(int)Register.BudgetCentiwatts];
        _peak = 0;
        if (centiwatts <= allowed + (allowed >> 6) + _noise || !_active)
            return Changed.Nothing;

        _allowed = allowed;
        _drawn = centiwatts + _noise;
        if (!(_wasOver = !_wasOver || nowUs - _overUs is > SustainedUs or < 0))
            _supervisor.Request(Chores.Trim);
        _overUs = nowUs;
        return Changed.Nothing;
    }

    /// <summary>
    /// Trims the budget by as much as it was overdrawn, until the next enable. Under half of it left is a fault.
    /// </summary>
    public void Trim()
    {
        int[] registers = _registers;
        int trim = registers[(int)Register.Trim] = (int)((long)registers[(int)Register.Trim] * _allowed / _drawn);
        _exhausted = trim < Scale.Unit / 2;
        _supervisor.Request(_retrim);
    }
}
