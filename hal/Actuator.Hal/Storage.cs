namespace Actuator.Hal;

/// <summary>Two files that outlast the power. Calls block and allocate, so the drive must be off.</summary>
public abstract class Storage
{
    /// <summary>Returns slot 0 or 1, or null if it cannot be read.</summary>
    public abstract byte[]? Read(int slot);

    /// <summary>False if the slot could not be written.</summary>
    public abstract bool Write(int slot, byte[] contents);
}
