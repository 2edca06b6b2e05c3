using System.Device.Adc;

namespace Actuator.Hal;

public sealed class AdcInput(AdcChannel channel) : AnalogInput
{
    public override int Read() => channel.ReadValue();
}
