using Actuator.Virtual;

namespace System.Device.Spi;

[StandsFor("System.Device.Spi")]
public enum SpiMode
{
    Mode0 = 0,
    Mode1 = 1,
    Mode2 = 2,
    Mode3 = 3,
}

[StandsFor("System.Device.Spi")]
public sealed class SpiConnectionSettings(int busId, int chipSelectLine = -1)
{
    public int BusId { get; set; } = busId;

    public int ChipSelectLine { get; set; } = chipSelectLine;

    public SpiMode Mode { get; set; }

    public int DataBitLength { get; set; } = 8;

    public int ClockFrequency { get; set; } = 500_000;
}

[StandsFor("System.Device.Spi")]
public class SpiDevice
{
    private readonly ChipBackend _chip = ChipBackend.Current;
    private readonly int _handle;

    public SpiDevice(SpiConnectionSettings settings) =>
        _handle = _chip.OpenSpi(settings.BusId, settings.ChipSelectLine, (int)settings.Mode, settings.ClockFrequency);

    public static SpiDevice Create(SpiConnectionSettings settings) => new(settings);

    /// <summary>
    /// STM32 sends each word high byte first. ESP32 hands the array's memory to its driver, so each word goes out and comes
    /// back LOW byte first, whatever <see cref="SpiConnectionSettings.DataBitLength"/> says.
    /// </summary>
    public void TransferFullDuplex(ushort[] writeBuffer, ushort[] readBuffer) =>
        _chip.TransferSpi(_handle, writeBuffer, readBuffer);
}
