namespace Actuator.Firmware.Protocol;

/// <summary>The reply to the command in hand, and for a command that stops the loop, what it asks.</summary>
public sealed class Request
{
    public Command Command;
    public int Option;

    public Status Status;
    public bool HasValue;
    public long Value;

    public Status Answer(long value)
    {
        HasValue = true;
        Value = value;
        return Status.Done;
    }
}
