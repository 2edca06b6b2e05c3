using System;
using System.IO.Ports;
using System.Threading;

namespace Actuator.Hal.Stm32;

/// <summary>
/// A write on this chip parks its thread until the last byte is out, so a second thread does nothing but write. Threads here
/// never pre-empt each other within a turn: the loop lends the writer a moment whenever it looks for input.
/// </summary>
public sealed class ThreadLink : Link
{
    private const int BufferBytes = 512;

    private readonly SerialPort _port;
    private readonly AutoResetEvent _wake = new(false);

    // DMA reads a buffer in place, so the loop fills one while the other is sent.
    private byte[] _filling = new byte[BufferBytes];
    private byte[] _sending = new byte[BufferBytes];
    private int _filled;
    private int _sendingCount;

    public ThreadLink(SerialPort port)
    {
        _port = port;
        new Thread(WriteForEver).Start();
        Thread.Sleep(0);
    }

    public override int Read(byte[] buffer, int offset, int count)
    {
        if (_sendingCount != 0)
        {
            Thread.Sleep(0);
        }
        else if (_filled != 0)
        {
            // Handing over costs as much as a read, so input waits for the next call.
            HandOver();
            return 0;
        }

        int waiting = _port.BytesToRead;
        return waiting == 0 ? 0 : _port.Read(buffer, offset, waiting < count ? waiting : count);
    }

    public override bool TrySend(byte[] frame, int count, int nowUs)
    {
        int filled = _filled;
        if (filled + count > BufferBytes)
            return false;
        Array.Copy(frame, 0, _filling, filled, count);
        _filled = filled + count;
        return true;
    }

    private void HandOver()
    {
        byte[] full = _filling;
        _filling = _sending;
        _sending = full;
        _sendingCount = _filled;
        _filled = 0;
        _wake.Set();
        Thread.Sleep(0);
    }

    private void WriteForEver()
    {
        while (true)
        {
            _wake.WaitOne();
            _port.Write(_sending, 0, _sendingCount);
            _sendingCount = 0;
        }
    }
}
