using System.IO.Ports;

namespace Actuator.Hal;

/// <summary>The serial line to the host. No call waits.</summary>
public abstract class Link
{
    private const int ReceiveBufferBytes = 1024;

    /// <summary>Frames go out only while <see cref="Pump"/> is called, which must be at least every 16 ms.</summary>
    public bool NeedsPump;

    /// <summary>Reads <paramref name="count"/> bytes if that many have arrived, and returns how many it read.</summary>
    /// <remarks>
    /// The runtime's receive ring has no lock, so reading while a frame is still arriving can lose count of a byte.
    /// </remarks>
    public abstract int Read(byte[] buffer, int offset, int count);

    /// <summary>Sends the whole frame, or none of it if that would mean waiting.</summary>
    /// <param name="frame">At most 120 bytes.</param>
    /// <param name="count">The frame's length.</param>
    /// <param name="nowUs">The start of the present period.</param>
    public abstract bool TrySend(byte[] frame, int count, int nowUs);

    public virtual void Pump()
    {
    }

    /// <summary>Tells the link how late in a period a send may come.</summary>
    public virtual void Start(int periodUs)
    {
    }

    public static SerialPort OpenPort(int number, int baud, int bufferBytes = ReceiveBufferBytes)
    {
        var port = new SerialPort("COM" + number.ToString(), baud) { ReadBufferSize = bufferBytes };
        port.Open();
        // Below the threshold no event is posted, so the runtime's event thread never takes a turn from the loop.
        port.ReceivedBytesThreshold = bufferBytes + 1;
        return port;
    }
}
