namespace Actuator.Bench.Board;

/// <summary>The ESP32's routing of peripherals to pins, keyed by the values of <c>DeviceFunction</c>.</summary>
internal sealed class PinFunctions
{
    private const int SpiDevice = 1;
    private const int SerialDevice = 3;
    private const int PwmDevice = 4;
    private const int PwmChannels = 16;

    private readonly Dictionary<int, int> _pins = [];

    public void Set(int pin, int deviceFunction) => _pins[deviceFunction] = pin;

    /// <summary>Each pair of channels shares a timer.</summary>
    public int? PwmTimerOf(int pin)
    {
        for (var channel = 0; channel < PwmChannels; channel++)
        {
            if (_pins.GetValueOrDefault(Key(PwmDevice, channel + 1, 0), -1) == pin)
                return channel / 2;
        }

        return null;
    }

    /// <summary>Throws if a signal has no pin. Returns whether all are on the pins that are wired.</summary>
    public bool RoutesSpi(int bus, RigWiring wiring) =>
        Routes(SpiDevice, bus, $"SPI{bus}", [wiring.SpiMosiPin, wiring.SpiMisoPin, wiring.SpiClockPin]);

    public bool RoutesSerial(int port, RigWiring wiring) =>
        Routes(SerialDevice, port, $"COM{port}", [wiring.HostTxPin, wiring.HostRxPin]);

    private static int Key(int device, int unit, int signal) => (device << 16) | (unit << 8) | signal;

    private bool Routes(int device, int unit, string name, int[] wired)
    {
        var matches = true;
        for (var signal = 0; signal < wired.Length; signal++)
        {
            if (!_pins.TryGetValue(Key(device, unit, signal), out var pin))
                throw new ArgumentException($"{name} has a signal without a pin. Call SetPinFunction for each one first.");
            matches &= wired[signal] == RigWiring.NotFitted || wired[signal] == pin;
        }

        return matches;
    }
}
