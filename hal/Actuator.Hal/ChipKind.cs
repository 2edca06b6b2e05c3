namespace Actuator.Hal;

public enum ChipKind
{
    Esp32S3,
    Esp32,
    Stm32F769,
}
