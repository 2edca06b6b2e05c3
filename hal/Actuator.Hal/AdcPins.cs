namespace Actuator.Hal;

/// <summary>The analogue pins of the stock images. ADC2 is left out: a read of it can fail, and then throws.</summary>
public static class AdcPins
{
    /// <summary>The chip's usable pins, in the order of their channels.</summary>
    public static int[] Of(ChipKind chip) => chip switch
    {
        ChipKind.Esp32S3 => [1, 2, 3, 4, 5, 6, 7, 8, 9, 10],
        ChipKind.Esp32 => [36, 37, 38, 39, 32, 33, 34, 35],
        _ => [6, 4, 34, 90, 88], // PA6, PA4, PC2, PF10, PF8
    };

    /// <summary>The pin's channel, or -1 if it has none.</summary>
    public static int ChannelOf(ChipKind chip, int pin)
    {
        int[] pins = Of(chip);
        int channel = pins.Length - 1;
        while (channel >= 0 && pins[channel] != pin)
            channel--;
        return channel;
    }
}
