using System.Device.Gpio;

namespace Actuator.Hal;

/// <summary>Edges for an external watchdog, which drops the drive's enable when they stop.</summary>
public sealed class Heartbeat(GpioPin pin)
{
    public void Beat() => pin.Toggle();
}
