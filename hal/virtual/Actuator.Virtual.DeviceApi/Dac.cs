using Actuator.Virtual;

namespace System.Device.Dac;

[StandsFor("System.Device.Dac")]
public sealed class DacController
{
    private DacController()
    {
    }

    public int ResolutionInBits => ChipBackend.Current.DacBits();

    public static DacController GetDefault() => new();

    public DacChannel OpenChannel(int channelNumber)
    {
        ChipBackend.Current.OpenDac(channelNumber);
        return new DacChannel(channelNumber);
    }
}

[StandsFor("System.Device.Dac")]
public sealed class DacChannel
{
    private readonly ChipBackend _chip = ChipBackend.Current;
    private readonly int _channel;

    internal DacChannel(int channel) => _channel = channel;

    public void WriteValue(ushort value) => _chip.WriteDac(_channel, value);
}
