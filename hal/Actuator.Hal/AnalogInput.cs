namespace Actuator.Hal;

/// <summary>A 12-bit analogue input. Switches are read this way too, because reading a GPIO pin allocates.</summary>
public abstract class AnalogInput
{
    public const int FullScale = 4095;

    public abstract int Read();
}
