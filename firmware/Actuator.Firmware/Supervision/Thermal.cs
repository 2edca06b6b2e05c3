using Actuator.Control;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;

namespace Actuator.Firmware.Supervision;

/// <summary>
/// An I²t model of the winding: one thermal mass, heated by the square of the current. It derates, then faults.
/// </summary>
public sealed class Thermal
{
    // At its limit the winding is still allowed this much more than it can bear for ever, so a lasting stall ends in a fault.
    private const double CapAtLimit = 1.2;

    private readonly Axis _axis;
    private readonly CurrentMonitor _motor;
    private readonly Budget _budget;
    private readonly Supervisor _supervisor;
    private readonly long _risePerSquare;
    private readonly long _share;
    private readonly int _ambient;
    private readonly int _derate;
    private readonly int _limit;
    private readonly int _capFall;
    private int _centidegrees;

    public bool Overheated;

    public Thermal(Machine machine)
    {
        SettingValues values = machine.Tuning.Values;
        _axis = machine.Axis;
        _motor = machine.Current;
        _budget = machine.Budget;
        _supervisor = machine.Supervisor;
        _ambient = (int)(values[Key.Ambient] * 100);
        _derate = (int)(values[Key.DerateTemperature] * 100);
        _limit = (int)(values[Key.MaxTemperature] * 100);
        double continuous = values[Key.ContinuousCurrent] / values[Key.MaxCurrent];
        // Under 2^31 for a Q14 square under 2^18, and the share of the gap that an update closes is Q20 and under 1.
        _risePerSquare = (long)((_limit - _ambient) * 4.0 / (continuous * continuous));
        double seconds = Housekeeping.Turns * Wire.FramePeriods * machine.Tuning.Units.PeriodS;
        _share = (long)((1 << 20) * seconds / (seconds + values[Key.ThermalTime])) + 1;
        _capFall = (int)(Scale.FullTorque * Real.Max(0, 1 - (CapAtLimit * continuous)));
        Update();
        Judge();
    }

    /// <summary>Call once in a round of housekeeping.</summary>
    public void Update()
    {
        Axis axis = _axis;
        long heat = axis.Heat;
        axis.Heat = heat += ((((_motor.Squares / Housekeeping.Turns * _risePerSquare) - heat) >> 8) * _share) >> 12;
        _motor.Squares = 0;
        _centidegrees = axis.Registers[(int)Register.WindingCentidegrees] = _ambient + (int)(heat >> 16);
        if (_centidegrees > _derate || _budget.Cap != Scale.FullTorque)
            _supervisor.Request(Chores.JudgeHeat);
    }

    public void Judge()
    {
        int centidegrees = _centidegrees;
        if ((Overheated = centidegrees >= _limit) && _axis.State == State.Enabled)
        {
            _supervisor.Accuse(Fault.Overtemperature);
            return;
        }

        int over = (Overheated ? _limit : centidegrees) - _derate;
        int cap = over > 0 ? Scale.FullTorque - (_capFall * over / (_limit - _derate)) : Scale.FullTorque;
        if (cap != _budget.Cap)
        {
            _budget.Cap = cap;
            _supervisor.Request(_supervisor.Rebudget);
        }
    }
}
