using Actuator.Bench.Plant;

namespace Actuator.Bench.Board.Peripherals;

/// <summary>
/// The LS7366R quadrature counter, free-running, without its index input. It powers up with the rig's start position
/// in its counter, as if it had counted all the way there.
/// </summary>
internal sealed class Ls7366R(ShaftEncoder encoder) : SpiEncoder(mode: 0, fastestClockHz: 5_000_000)
{
    private const int Clear = 0x00, Read = 0x40, Write = 0x80, Load = 0xC0;
    private const int Mdr0 = 0x08, Mdr1 = 0x10, Dtr = 0x18, Cntr = 0x20, Otr = 0x28, Str = 0x30;
    private const int Carry = 0x80, Borrow = 0x40, Counting = 0x08, PowerLoss = 0x04, Upwards = 0x02, Negative = 0x01;
    private const int CountingDisabled = 0x04;

    private long _edges = encoder.Counts();
    private long _count = encoder.Counts() & uint.MaxValue;
    private long _data;
    private long _output;
    private int _mode0;
    private int _mode1;
    private int _status = PowerLoss;
    private bool _keepsLosingPower;

    private int Width => 4 - (_mode1 & 3);

    private long Mask => (1L << (8 * Width)) - 1;

    /// <summary>The only error that it can report is a loss of power, which clears its modes and its count.</summary>
    public override void RaiseError(bool persistent)
    {
        (_mode0, _mode1, _count, _data, _output, _status) = (0, 0, 0, 0, 0, PowerLoss);
        _edges = encoder.Counts();
        _keepsLosingPower = persistent;
    }

    protected override void Exchange(Span<byte> frame, long counts)
    {
        CountTo(counts);
        var (action, register) = (frame[0] & 0xC0, frame[0] & 0x38);
        var data = frame[1..];
        var width = register is Dtr or Cntr or Otr ? Width : 1;
        if (action == Write && data.Length >= width && register is Mdr0 or Mdr1 or Dtr)
            Store(register, BigEndian(data[..width]));
        else if (action == Clear && register is Mdr0 or Mdr1 or Cntr or Str)
            Store(register, 0);
        else if (action == Load && register == Cntr)
            _count = _data & Mask;
        else if ((action, register) is (Load, Otr) or (Read, Cntr))
            _output = _count;

        frame.Clear();
        for (var i = 0; action == Read && i < Math.Min(width, data.Length); i++)
            data[i] = (byte)(Fetch(register) >> (8 * (width - 1 - i)));
        if (_keepsLosingPower)
            RaiseError(persistent: true);
    }

    private static long BigEndian(ReadOnlySpan<byte> bytes)
    {
        long value = 0;
        foreach (var next in bytes)
            value = (value << 8) | next;
        return value;
    }

    private void CountTo(long edges)
    {
        // x4 counts every edge and x2 every second. x1, and the clock-and-direction mode of power-up, count every fourth.
        var shift = (_mode0 & 3) switch { 3 => 0, 2 => 1, _ => 2 };
        var change = (edges >> shift) - (_edges >> shift);
        _edges = edges;
        if (change == 0 || (_mode1 & CountingDisabled) != 0)
            return;
        var count = (_count & Mask) + change;
        _status = change > 0 ? _status | Upwards : _status & ~Upwards;
        if (count > Mask)
            _status = (_status | Carry) & ~Negative;
        else if (count < 0)
            _status |= Borrow | Negative;
        _count = count & Mask;
    }

    private void Store(int register, long value)
    {
        switch (register)
        {
            case Mdr0 when (value & 0x0C) != 0:
                throw new NotSupportedException("The virtual LS7366R counts only in its free-running mode.");
            case Mdr0:
                _mode0 = (int)value;
                break;
            case Mdr1:
                _mode1 = (int)value;
                break;
            case Dtr:
                _data = value;
                break;
            case Cntr:
                _count = value;
                break;
            default:
                _status = (int)value;
                break;
        }
    }

    private long Fetch(int register) => register switch
    {
        Mdr0 => _mode0,
        Mdr1 => _mode1,
        Cntr or Otr => _output,
        Str => _status | ((_mode1 & CountingDisabled) == 0 ? Counting : 0),
        _ => 0,
    };
}
