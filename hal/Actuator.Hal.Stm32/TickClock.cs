using System.Device.Pwm;
using System.IO.Ports;
using System.Threading;
using Actuator.Hal.Timing;

namespace Actuator.Hal.Stm32;

/// <summary>
/// This chip has no managed clock finer than a millisecond. So a PWM pin sends a short low pulse each period into a spare
/// UART, which takes each pulse for a byte: the bytes waiting are a tick count, kept in hardware.
/// </summary>
public sealed class TickClock(int tickPin) : Clock
{
    public const int TickPort = 5;

    private const int TickBaud = 230400;
    private const int BufferBytes = 4096;

    private readonly SerialPort _port = Link.OpenPort(TickPort, TickBaud, BufferBytes);
    private readonly byte[] _drain = new byte[BufferBytes];
    private PwmChannel? _pwm;
    private int _periodUs;
    private int _drainedUs;
    private int _pollUs;

    public override int Start(int periodUs)
    {
        Service();
        if (periodUs != _periodUs)
        {
            int rateHz = 1_000_000 / periodUs;
            _pwm?.Stop();
            // The shortest pulse that is a start bit: one of 100 counts, or four of the 1000 that a slower timer has.
            _pwm = PwmChannel.CreateFromPin(tickPin, rateHz, rateHz >= 1000 ? 0.99005 : 0.99605)!;
            _pwm.Start();
            _periodUs = periodUs;
            Calibrate();
        }

        return NowUs();
    }

    public override int NowUs() => _drainedUs + (_port.BytesToRead * _periodUs);

    // The time to spare is counted in polls. A deadline that has passed is taken to be half a period late, at the least.
    [Stage("pacing")]
    public override int WaitUntil(int deadlineUs)
    {
        int polls = -1, leftUs;
        do
        {
            polls++;
        }
        while ((leftUs = deadlineUs - _drainedUs - (_port.BytesToRead * _periodUs)) > 0);
        return leftUs == 0 && polls != 0 ? polls * _pollUs : leftUs - (_periodUs >> 1);
    }

    public override void Service()
    {
        int waiting = _port.BytesToRead;
        if (waiting > 0)
            _drainedUs += _port.Read(_drain, 0, waiting) * _periodUs;
    }

    private void Calibrate()
    {
        // With no jumper no tick ever comes. Waiting here, with the drive off, keeps the debugger alive.
        while (_port.BytesToRead < 2)
            Thread.Sleep(10);
        _pollUs = 1;
        int deadlineUs = NowUs() + (2 * _periodUs);
        WaitUntil(deadlineUs);
        int polls = WaitUntil(deadlineUs + (8 * _periodUs));
        _pollUs = polls > 0 && polls < 8 * _periodUs ? 8 * _periodUs / polls : 1;
    }
}
