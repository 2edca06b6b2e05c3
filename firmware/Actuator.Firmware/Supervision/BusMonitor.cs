using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Firmware.Settings;
using Actuator.Hal;

namespace Actuator.Firmware.Supervision;

/// <summary>Watches the bus voltage, and tapers the power that braking returns as the bus rises. It works in ADC counts.</summary>
public sealed class BusMonitor
{
    private readonly AnalogInput? _input;
    private readonly Axis _axis;
    private readonly Supervisor _supervisor;
    private readonly PowerLimit _limit;
    private readonly double _millivoltsPerCount;
    private readonly int _under;
    private readonly int _over;
    private readonly int _taperStart = int.MaxValue;
    private readonly int _taperEnd;
    private readonly int _regeneration;
    private readonly int _regenerationPerCount;
    private bool _tapering;
    private int _counts;

    public BusMonitor(Tuning tuning, AnalogInput? input, Axis axis, Supervisor supervisor, PowerLimit limit)
    {
        SettingValues values = tuning.Values;
        _input = input;
        _axis = axis;
        _supervisor = supervisor;
        _limit = limit;
        limit.SetRegeneration(_regeneration = tuning.Regeneration);
        _over = int.MaxValue;
        if (input is null)
            return;

        double voltsPerCount = values[Key.AdcVolts] * values[Key.BusDivider] / AnalogInput.FullScale;
        _millivoltsPerCount = voltsPerCount * 1000;
        _under = (int)(values[Key.SupplyVolts] * values.Share(Key.Undervoltage) / voltsPerCount);
        _over = (int)(values[Key.SupplyVolts] * values.Share(Key.Overvoltage) / voltsPerCount);
        _counts = input.Read();
        if (values[Key.TaperEnd] == 0)
            return;
        _taperStart = (int)(values[Key.TaperStart] / voltsPerCount);
        _taperEnd = (int)(values[Key.TaperEnd] / voltsPerCount) + 1;
        // With no limit set, the taper starts from the most that the drive can return.
        _regenerationPerCount = (int)Real.Min(_regeneration, Scale.Unit * Scale.Unit) / (_taperEnd - _taperStart);
    }

    /// <summary>Zero if the bus is not sensed.</summary>
    public int Millivolts() => (int)(_counts * _millivoltsPerCount);

    public Fault Condition() => _counts > _over ? Fault.Overvoltage : _counts < _under ? Fault.Undervoltage : Fault.None;

    [Stage("sensors")]
    public void Check(int nowUs)
    {
        AnalogInput? input = _input;
        if (input is null)
            return;
        int counts = _counts = input.Read();
        if (counts > _over || counts < _under)
        {
            if (_axis.State is State.Enabled or State.Braking)
                _supervisor.Trip(counts < _under ? Fault.Undervoltage : Fault.Overvoltage, nowUs);
        }
        else if (counts > _taperStart)
        {
            _tapering = true;
            _limit.SetRegeneration(counts < _taperEnd ? (_taperEnd - counts) * _regenerationPerCount : 0);
        }
        else if (_tapering)
        {
            _tapering = false;
            _limit.SetRegeneration(_regeneration);
        }
    }
}
