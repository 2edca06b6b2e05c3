using Actuator.Firmware.Settings;
using Actuator.Hal;

namespace Actuator.Firmware.Diagnostics;

/// <summary>
/// Runs the whole firmware, from the settings to the bytes on the link, against a small integer plant, and hashes all that comes
/// out. A runtime that computes anything differently from the desktop gives another digest.
/// </summary>
public static class SelfTest
{
    public static int Digest() => (Run(timeOptimal: false).Digest * 31) + Run(timeOptimal: true).Digest;

    /// <summary>Steps by 3°, moves back and chirps, on the default settings. Returns the plant as it was left.</summary>
    public static IntegerPlant Run(bool timeOptimal)
    {
        var values = new SettingValues();
        values[Key.Law] = timeOptimal ? 1 : 0;
        var plant = new IntegerPlant();
        var board = new Board(plant, new IntegerPlant.Sensor(plant), new IntegerPlant.Motor(plant), new ScriptedLink(plant));
        new Application(board, null, new Tuning(values)).RunLoop();
        return plant;
    }
}
