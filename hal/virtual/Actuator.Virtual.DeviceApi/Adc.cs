using Actuator.Virtual;

namespace System.Device.Adc;

// The base classes are here because the compiler binds a call of an override to the method that it overrides.
[StandsFor("System.Device.Adc")]
public abstract class AdcControllerBase
{
    public abstract AdcChannel OpenChannel(int channelNumber);
}

[StandsFor("System.Device.Adc")]
public abstract class AdcChannelBase
{
    public abstract int ReadValue();
}

[StandsFor("System.Device.Adc")]
public class AdcController : AdcControllerBase
{
    public override AdcChannel OpenChannel(int channelNumber)
    {
        ChipBackend.Current.OpenAdc(channelNumber);
        return new AdcChannel(channelNumber);
    }
}

[StandsFor("System.Device.Adc")]
public class AdcChannel : AdcChannelBase
{
    private readonly ChipBackend _chip = ChipBackend.Current;
    private readonly int _channel;

    internal AdcChannel(int channel) => _channel = channel;

    public override int ReadValue() => _chip.ReadAdc(_channel);
}
