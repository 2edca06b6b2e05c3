namespace Actuator.Firmware.Esp32;

/// <summary><c>actuator build</c> replaces this file with one that holds a configuration.</summary>
internal static class BuiltInSettings
{
    /// <summary>Empty here: without a configuration the firmware touches no pin.</summary>
    public static byte[] Image() => new byte[0];
}
