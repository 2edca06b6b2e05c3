using Actuator.Bench.Metering;
using Actuator.Bench.Plant;

namespace Actuator.Bench.Board;

/// <summary>What the chip's pins put out. Only a loss of power changes them without the firmware.</summary>
internal sealed class OutputPins(RigWiring wiring)
{
    public const double DacReferenceV = 3.3;

    private const int MostPins = 11 * 16;

    private readonly bool[] _high = new bool[MostPins];
    private readonly PwmOutput?[] _pwm = new PwmOutput?[MostPins];
    private long? _heartbeatPs;

    public double[] DacV { get; } = new double[2];

    /// <summary>A pin that is not driven reads low, through its pull-down.</summary>
    public bool IsHigh(int pin) => pin is >= 0 and < MostPins && _high[pin];

    public void Drive(int pin, bool high, long nowPs)
    {
        if (pin == wiring.HeartbeatPin && high != _high[pin])
            _heartbeatPs = nowPs;
        _high[pin] = high;
    }

    public PwmOutput? FindPwm(int pin) => pin is >= 0 and < MostPins ? _pwm[pin] : null;

    public PwmOutput Pwm(int pin) => _pwm[pin] ??= new PwmOutput();

    public void LosePower()
    {
        Array.Clear(_high);
        Array.Clear(_pwm);
        Array.Clear(DacV);
    }

    public DriverInputs AtDriver(long nowPs) => new(
        FindPwm(wiring.PwmPin)?.LastWholeDuty(nowPs) ?? (IsHigh(wiring.PwmPin) ? 1 : 0),
        IsHigh(wiring.DirectionPin),
        wiring.DacChannel is 0 or 1 ? DacV[wiring.DacChannel] : 0,
        IsHigh(wiring.EnablePin),
        _heartbeatPs is { } edgePs ? Picoseconds.ToSeconds(nowPs - edgePs) : double.PositiveInfinity);
}
