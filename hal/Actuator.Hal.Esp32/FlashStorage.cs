using System;
using System.IO;

namespace Actuator.Hal.Esp32;

/// <summary>Two files on the internal littlefs drive.</summary>
public sealed class FlashStorage : Storage
{
    public override byte[]? Read(int slot)
    {
        try
        {
            return File.Exists(PathOf(slot)) ? File.ReadAllBytes(PathOf(slot)) : null;
        }
        catch (Exception)
        {
            return null;
        }
    }

    public override bool Write(int slot, byte[] contents)
    {
        try
        {
            File.WriteAllBytes(PathOf(slot), contents);
            return true;
        }
        catch (Exception)
        {
            return false;
        }
    }

    private static string PathOf(int slot) => slot == 0 ? @"I:\actuator-a.bin" : @"I:\actuator-b.bin";
}
