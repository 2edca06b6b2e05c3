using Actuator.Virtual;

namespace nanoFramework.Hardware.Esp32;

[StandsFor("nanoFramework.Hardware.Esp32")]
public enum DeviceFunction
{
    SPI1_MOSI = 0x10100,
    SPI1_MISO = 0x10101,
    SPI1_CLOCK = 0x10102,
    SPI2_MOSI = 0x10200,
    SPI2_MISO = 0x10201,
    SPI2_CLOCK = 0x10202,
    COM1_TX = 0x30100,
    COM1_RX = 0x30101,
    COM2_TX = 0x30200,
    COM2_RX = 0x30201,
    COM3_TX = 0x30300,
    COM3_RX = 0x30301,
    PWM1 = 0x40100,
    PWM2 = 0x40200,
    PWM3 = 0x40300,
    PWM4 = 0x40400,
    PWM5 = 0x40500,
    PWM6 = 0x40600,
    PWM7 = 0x40700,
    PWM8 = 0x40800,
}

[StandsFor("nanoFramework.Hardware.Esp32")]
public class Configuration
{
    public static void SetPinFunction(int pin, DeviceFunction value) => ChipBackend.Current.SetPinFunction(pin, (int)value);
}

[StandsFor("nanoFramework.Hardware.Esp32")]
public class HighResTimer
{
    public static ulong GetCurrent() => (ulong)ChipBackend.Current.Microseconds();
}
