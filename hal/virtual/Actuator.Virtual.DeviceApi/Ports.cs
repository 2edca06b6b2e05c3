using Actuator.Virtual;

namespace System.IO.Ports;

[StandsFor("System.IO.Ports")]
public enum Parity
{
    None = 0,
}

[StandsFor("System.IO.Ports")]
public enum StopBits
{
    One = 1,
}

[StandsFor("System.IO.Ports")]
public sealed class SerialPort
{
    private readonly ChipBackend _chip = ChipBackend.Current;
    private readonly string _name;
    private readonly int _baud;
    private int _handle = -1;

    public SerialPort(
        string portName, int baudRate = 9600, Parity parity = Parity.None, int dataBits = 8, StopBits stopBits = StopBits.One)
    {
        if (parity != Parity.None || dataBits != 8 || stopBits != StopBits.One)
            throw new NotSupportedException("The virtual board's serial ports are 8N1 only.");
        _name = portName;
        _baud = baudRate;
    }

    /// <summary>Takes effect at <see cref="Open"/>.</summary>
    public int ReadBufferSize { get; set; } = 256;

    public int ReceivedBytesThreshold
    {
        get;
        set
        {
            field = value > 0 ? value : throw new ArgumentOutOfRangeException(nameof(value));
            if (_handle >= 0)
                _chip.SetSerialThreshold(_handle, value);
        }
    } = 1;

    public int BytesToRead => _chip.SerialBytesToRead(Handle);

    private int Handle => _handle >= 0 ? _handle : throw new InvalidOperationException("The port is not open.");

    public void Open() => _handle = _chip.OpenSerial(_name, _baud, ReadBufferSize);

    public int Read(byte[] buffer, int offset, int count) => _chip.ReadSerial(Handle, buffer, offset, count);

    public void Write(byte[] buffer, int offset, int count) => _chip.WriteSerial(Handle, buffer, offset, count);
}
