namespace Actuator.Firmware;

/// <summary>The one piece of slow work that a period does after it has set the torque.</summary>
public enum Slot : byte
{
    Sample,
    Link,
    Balance,
    Reference,
    Motion,
    ReadCurrent,
    CheckCurrent,
    ReadBus,
    ReadSupply,
    Housekeeping,
    Upkeep,
    Status,
    Send,
    Rest,
    Finish,
}

/// <summary>The slots of a frame of 32 periods. A check is followed closely by a link slot, which carries out its verdict.</summary>
public static class Schedule
{
    /// <summary>The frame for a board.</summary>
    /// <param name="tapers">Read the bus voltage twice as often, at the cost of a link slot.</param>
    /// <param name="sensesSupply">Read the supply's current, at the cost of another.</param>
    public static Slot[] Frame(bool tapers, bool sensesSupply) =>
    [
        Slot.Status, Slot.Sample, Slot.Balance, Slot.Link,
        Slot.Reference, Slot.Sample, Slot.Motion, Slot.Link,
        Slot.ReadCurrent, Slot.Sample, Slot.Balance, tapers ? Slot.ReadBus : Slot.Link,
        Slot.Reference, Slot.Sample, Slot.CheckCurrent, Slot.Link,
        Slot.Housekeeping, Slot.Sample, Slot.Balance, sensesSupply ? Slot.ReadSupply : Slot.Link,
        Slot.Reference, Slot.Sample, Slot.Motion, Slot.Link,
        Slot.ReadBus, Slot.Sample, Slot.Balance, Slot.Link,
        Slot.Reference, Slot.Sample, Slot.Send, Slot.Upkeep,
    ];

    /// <summary>One frame that hears and says nothing.</summary>
    public static Slot[] Rehearsal()
    {
        Slot[] frame = Frame(tapers: false, sensesSupply: false);
        for (int phase = 0; phase < frame.Length; phase++)
            frame[phase] = frame[phase] switch { Slot.Link => Slot.Rest, Slot.Send => Slot.Finish, _ => frame[phase] };
        return frame;
    }
}
