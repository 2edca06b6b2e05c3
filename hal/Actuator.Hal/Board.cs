using Actuator.Hal.Drives;
using Actuator.Hal.Encoders;

namespace Actuator.Hal;

/// <summary>Everything outside the processor that the firmware touches. Null is not fitted.</summary>
public sealed class Board(Clock clock, Encoder encoder, Drive drive, Link link)
{
    public readonly Clock Clock = clock;
    public readonly Encoder Encoder = encoder;
    public readonly Drive Drive = drive;
    public readonly Link Link = link;

    public Heartbeat? Heartbeat;
    public AnalogInput? MotorCurrent;
    public AnalogInput? BusVoltage;
    public AnalogInput? SupplyCurrent;
    public AnalogInput? Ready;
    public AnalogInput? HomeSwitch;
    public Storage? Storage;
}
