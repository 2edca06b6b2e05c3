using System.Diagnostics;
using System.IO.Ports;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Actuator.Host;

/// <summary>A serial port at 8N1 with no flow control.</summary>
internal sealed class SerialTransport : ITransport
{
    private const string Missing = "there is no such port. Check the cable; 'actuator ports' lists the ports.";
    private const string Busy = "the port is busy. Close the monitor, terminal or debugger that has it open.";
    private const string NotSerial = "this is not a serial port. 'actuator ports' lists the ports.";

    private readonly SerialPort _port;
    private readonly Stream _stream;
    private readonly SafeFileHandle? _lock;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly byte[] _received = new byte[4096];
    private ArraySegment<byte> _unread = ArraySegment<byte>.Empty;

    // A read outlives its timeout, because cancelling one can lose bytes.
    private Task<int>? _reading;

    private SerialTransport(string name, SerialPort port, SafeFileHandle? held) =>
        (Name, _port, _stream, _lock) = (name, port, port.BaseStream, held);

    public string Name { get; }

    public double NowS => _clock.Elapsed.TotalSeconds;

    public static SerialTransport Open(string name, int baud)
    {
        SafeFileHandle? held = OperatingSystem.IsWindows() ? null : Lock(name);
        try
        {
            // A macOS pseudo-terminal has no baud rate, and refuses the call that sets a high one.
            bool pseudo = OperatingSystem.IsMacOS() && name.StartsWith("/dev/ttys", StringComparison.Ordinal);
            return new SerialTransport(name, OpenWithoutReset(name, pseudo ? 115200 : baud), held);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            held?.Dispose();
            throw new ActuatorException($"{name}: " + failure switch
            {
                UnauthorizedAccessException => Busy,
                _ when OperatingSystem.IsWindows() && !IsListed(name) => Missing,
                _ => $"the port cannot be set to {baud} baud. Use another adapter, or flash a lower serial.baud.",
            }, failure);
        }
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        // Once a read has failed, a write would only wait out its timeout.
        if (_reading is { IsFaulted: true })
            throw Lost(_reading.Exception);
        try
        {
            _port.Write(bytes.ToArray(), 0, bytes.Length);
        }
        catch (Exception failure) when (IsLoss(failure))
        {
            throw Lost(failure);
        }
    }

    public int Read(Span<byte> buffer, double timeoutS)
    {
        try
        {
            if (_unread.Count == 0)
            {
                _reading ??= _stream.ReadAsync(_received, 0, _received.Length);
                if (!_reading.Wait((int)Math.Ceiling(Math.Max(timeoutS, 0) * 1000)))
                    return 0;
                _unread = new ArraySegment<byte>(_received, 0, _reading.Result);
                _reading = null;
            }
        }
        catch (Exception failure) when (IsLoss(failure))
        {
            throw Lost(failure);
        }

        int count = Math.Min(buffer.Length, _unread.Count);
        _unread.AsSpan(0, count).CopyTo(buffer);
        _unread = _unread[count..];
        return count;
    }

    public void Dispose()
    {
        try
        {
            // The stream goes first, or the port would wait for ever to flush a write to a device that has gone.
            _stream.Dispose();
            _port.Dispose();
        }
        catch (Exception failure) when (IsLoss(failure))
        {
            // An unplugged port cannot be drained.
        }
        finally
        {
            _lock?.Dispose();
        }
    }

    private static SafeFileHandle Lock(string name)
    {
        SafeFileHandle? handle = Posix.OpenTerminal(name, out int error);
        string? problem = error switch
        {
            _ when handle is not null => !Posix.IsTerminal(handle) ? NotSerial : Posix.TryLock(handle) ? null : Busy,
            Posix.NoEntry => Missing,
            Posix.Busy => Busy,
            Posix.NoAccess or Posix.NotPermitted =>
                "permission denied. Join the group that owns the port, usually with 'sudo usermod -aG dialout $USER', "
                + "and log in again.",
            _ => $"cannot be opened ({Marshal.GetPInvokeErrorMessage(error)}). 'actuator ports' lists the ports.",
        };
        if (problem is null)
            return handle!;
        handle?.Dispose();
        throw new ActuatorException($"{name}: {problem}");
    }

    // An ESP32 board resets while RTS is asserted and DTR is not. Unix asserts both on opening, and .NET would release DTR
    // first, so there they stay asserted. Windows opens with both released.
    private static SerialPort OpenWithoutReset(string name, int baud)
    {
        try
        {
            return OpenPort(name, baud, assertLines: !OperatingSystem.IsWindows());
        }
        catch (IOException) when (!OperatingSystem.IsWindows())
        {
            // A pseudo-terminal has no such lines.
            return OpenPort(name, baud, assertLines: false);
        }
    }

    private static SerialPort OpenPort(string name, int baud, bool assertLines)
    {
        var port = new SerialPort(name, baud)
        {
            DtrEnable = assertLines,
            RtsEnable = assertLines,
            ReadBufferSize = 1 << 16,
            WriteTimeout = 2000,
        };
        try
        {
            port.Open();
            port.DiscardInBuffer();
            return port;
        }
        catch
        {
            port.Dispose();
            throw;
        }
    }

    private static bool IsListed(string name) => SerialPort.GetPortNames().Contains(name, StringComparer.OrdinalIgnoreCase);

    private static bool IsLoss(Exception failure) => failure
        is IOException or InvalidOperationException or UnauthorizedAccessException or TimeoutException or AggregateException;

    private ActuatorException Lost(Exception cause) =>
        new($"{Name}: the port has gone. Check the cable and the board's power.", cause);
}
