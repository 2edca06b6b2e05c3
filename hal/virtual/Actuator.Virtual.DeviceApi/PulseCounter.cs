using Actuator.Virtual;

namespace System.Device.Gpio;

[StandsFor("nanoFramework.Hardware.Esp32")]
public enum GpioPulsePolarity
{
    Both = 0,
    Falling = 1,
    Rising = 2,
}

[StandsFor("nanoFramework.Hardware.Esp32")]
public struct GpioPulseCount
{
    public long Count;
}

[StandsFor("nanoFramework.Hardware.Esp32")]
public sealed class GpioPulseCounter
{
    private readonly ChipBackend _chip = ChipBackend.Current;
    private readonly int _handle;

    public GpioPulseCounter(int pinNumberA, int pinNumberB = -1) => _handle = _chip.OpenCounter(pinNumberA, pinNumberB);

    public GpioPulsePolarity Polarity { get; set; } = GpioPulsePolarity.Falling;

    public ushort FilterPulses { get; set => field = value <= 1023 ? value : throw new ArgumentException("At most 1023."); }

    public void Start() => _chip.StartCounter(_handle, (int)Polarity);

    public GpioPulseCount Read() => new() { Count = _chip.ReadCounter(_handle) };
}
