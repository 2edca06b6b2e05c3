using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Control.Loop;
using Actuator.Firmware.Settings;
using Actuator.Hal;

namespace Actuator.Firmware.Supervision;

/// <summary>
/// Watches the bus voltage, and tapers the power that braking returns as the bus rises. It works in ADC counts.
/// </summary>
public sealed class BusMonitor
{
    private readonly AnalogInput? _input;
    private readonly Axis _axis;
    private readonly Supervisor _supervisor;
    private readonly PowerLimit _limit;
    private readonly double _millivoltsPerCount;
    private readonly int _under;
    private readonly int _over;
    private readonly int _taperStart;
    private readonly int _taperEnd;
    private readonly int _regeneration;
    private readonly int _regenerationPerCount;
    private int _quietBelow;
    private int _counts;

    public BusMonitor(Machine machine)
    {
        Tuning tuning = machine.Tuning;
        SettingValues values = tuning.Values;
        AnalogInput? input = _input = machine.Board.BusVoltage;
        _axis = machine.Axis;
        _supervisor = machine.Supervisor;
        _limit = machine.Limit;
        _limit.SetRegeneration(_regeneration = tuning.Regeneration);
        _over = int.MaxValue;
        if (input is null)
            return;

        double voltsPerCount = values[Key.AdcVolts] * values[Key.BusDivider] / AnalogInput.FullScale;
        _millivoltsPerCount = voltsPerCount * 1000;
        _under = (int)(values[Key.SupplyVolts] * values.Share(Key.Undervoltage) / voltsPerCount);
        _quietBelow = _taperStart = _over = (int)(values[Key.SupplyVolts] * values.Share(Key.Overvoltage) / voltsPerCount);
        _counts = input.Read();
        if (values[Key.TaperEnd] == 0)
            return;
        _quietBelow = _taperStart = (int)(values[Key.TaperStart] / voltsPerCount);
        _taperEnd = (int)(values[Key.TaperEnd] / voltsPerCount) + 1;
        // With no limit set, the taper starts from the most that the drive can return.
        _regenerationPerCount = (int)Real.Min(_regeneration, Scale.Unit * Scale.Unit) / (_taperEnd - _taperStart);
    }

    /// <summary>Zero if the bus is not sensed.</summary>
    public int Millivolts() => (int)(_counts * _millivoltsPerCount);

    public Fault Condition() => _counts > _over ? Fault.Overvoltage : _counts < _under ? Fault.Undervoltage : Fault.None;

    [Stage("sensors")]
    public Changed Check(long measured, int nowUs)
    {
        if (_input is null)
            return Changed.Nothing;
        if ((_counts = _input.Read()) > _quietBelow || _counts < _under)
            _supervisor.Request(Chores.JudgeBus);
        return Changed.Nothing;
    }

    public void Judge(int nowUs)
    {
        int counts = _counts;
        if (counts > _over || counts < _under)
        {
            if (_axis.DriveOn)
                _supervisor.Trip(counts < _under ? Fault.Undervoltage : Fault.Overvoltage, nowUs);
            return;
        }

        // While it tapers every reading comes here, so that the first below the start lifts the limit again.
        bool tapers = counts > _taperStart;
        _quietBelow = tapers ? -1 : _taperStart;
        _limit.SetRegeneration(!tapers ? _regeneration : counts < _taperEnd ? (_taperEnd - counts) * _regenerationPerCount : 0);
        _supervisor.Request(Chores.Limits);
    }
}
