using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;

namespace Actuator.Firmware.Supervision;

/// <summary>An I²t model of the winding: one thermal mass, heated by the square of the current. It derates, then faults.</summary>
public sealed class Thermal
{
    // At its limit the winding is still allowed this much more than it can bear for ever, so a lasting stall ends in a fault.
    private const double CapAtLimit = 1.2;

    private readonly Axis _axis;
    private readonly Budget _budget;
    private readonly Supervisor _supervisor;
    private readonly long _risePerSquare;
    private readonly long _share;
    private readonly int _ambient;
    private readonly int _derate;
    private readonly int _limit;
    private readonly int _capFall;
    private int _squares;
    private int _samples;

    /// <param name="tuning">The settings.</param>
    /// <param name="updatePeriods">The periods between calls of <see cref="Update"/>.</param>
    /// <param name="axis">Keeps the heat.</param>
    /// <param name="budget">Takes the torque cap.</param>
    /// <param name="supervisor">Takes the fault.</param>
    public Thermal(Tuning tuning, int updatePeriods, Axis axis, Budget budget, Supervisor supervisor)
    {
        SettingValues values = tuning.Values;
        _axis = axis;
        _budget = budget;
        _supervisor = supervisor;
        _ambient = (int)(values[Key.Ambient] * 100);
        _derate = (int)(values[Key.DerateTemperature] * 100);
        _limit = (int)(values[Key.MaxTemperature] * 100);
        double continuous = values[Key.ContinuousCurrent] / values[Key.MaxCurrent];
        // Under 2^31 for a Q14 square under 2^18, and the share of the gap that an update closes is Q20 and under 1.
        _risePerSquare = (long)((_limit - _ambient) * 4.0 / (continuous * continuous));
        double seconds = updatePeriods * tuning.Units.PeriodS;
        _share = (long)((1 << 20) * seconds / (seconds + values[Key.ThermalTime])) + 1;
        _capFall = (int)(Scale.FullTorque * Real.Max(0, 1 - (CapAtLimit * continuous)));
    }

    public bool IsOverheated() => _axis.Registers[(int)Register.WindingCentidegrees] >= _limit;

    /// <summary>Takes a sample of the current, in Q14.</summary>
    public void Add(int current)
    {
        // A wild reading, which is an overcurrent anyway, counts as twice the maximum.
        _squares += current is > 32768 or < -32768 ? 4 * Scale.Unit : (current * current) >> Scale.UnitShift;
        _samples++;
    }

    public void Update(int nowUs)
    {
        if (_samples == 0)
            return;
        Axis axis = _axis;
        long heat = axis.Heat;
        axis.Heat = heat += ((((_squares / _samples * _risePerSquare) - heat) >> 8) * _share) >> 12;
        _squares = _samples = 0;
        int centidegrees = axis.Registers[(int)Register.WindingCentidegrees] = _ambient + (int)(heat >> 16);

        int cap = (Scale.FullTorque << Limiter.Shift) | Limiter.Torque;
        if (centidegrees > _derate)
        {
            int over = (centidegrees < _limit ? centidegrees : _limit) - _derate;
            cap = ((Scale.FullTorque - (_capFall * over / (_limit - _derate))) << Limiter.Shift) | Limiter.Thermal;
        }

        if (cap != _budget.Cap)
        {
            _budget.Cap = cap;
            _supervisor.RefreshBudget();
        }

        if (centidegrees >= _limit && axis.State == State.Enabled)
            _supervisor.Trip(Fault.Overtemperature, nowUs);
    }
}
