using System.Device.Spi;
using Actuator.Hal.Timing;

namespace Actuator.Hal.Encoders;

/// <summary>
/// The AS5047P magnetic encoder. Each reply answers the frame before it, so one frame a period gives an angle that is a period
/// old; the firmware counts that as delay. A register is read by slipping its request in between two angles.
/// </summary>
public sealed class As5047p : Encoder
{
    public const int CountsPerTurn = 1 << 14;

    private const int ReadAngle = 0xFFFF, ReadErrors = 0x4001, ReadDiagnostics = 0xFFFC;
    private const int ErrorFlag = 1 << 14;
    private const int LoopSettled = 1 << 8, OverflowOrBadField = 7 << 9;
    private const int AngleShift = 18;

    // Bit n is the parity of n.
    private const int NibbleParity = 0x6996;

    private readonly SpiDevice _spi;
    private readonly int _toTopHalf;
    private readonly ushort[] _angleRequest = [ReadAngle];
    private readonly ushort[] _errorsRequest;
    private readonly ushort[] _diagnosticsRequest;
    private readonly ushort[] _reply = new ushort[1];
    private int _count;

    public As5047p(SpiDevice spi, bool swapsBytes)
    {
        _spi = spi;
        _toTopHalf = swapsBytes ? (1 << 24) + (1 << 8) : 1 << 16;
        _errorsRequest = [(ushort)((ReadErrors * _toTopHalf) >> 16)];
        _diagnosticsRequest = [(ushort)((ReadDiagnostics * _toTopHalf) >> 16)];
        Recover();
        // The angle is absolute: start in the first turn, not in the half turn nearest to zero.
        _count = CountsPerTurn << 15;
    }

    [Stage("encoder")]
    public override int Read()
    {
        _spi.TransferFullDuplex(_angleRequest, _reply);
        int frame = (_reply[0] * _toTopHalf) >> 16;
        int folded = frame ^ (frame >> 8);
        if ((((NibbleParity >> ((folded ^ (folded >> 4)) & 15)) & 1) | (frame & ErrorFlag)) != 0)
            return Reject(frame);

        // The 14-bit change, with its sign, extends the count to 16 bits.
        folded = _count;
        return _count = folded + (((frame << AngleShift) - (folded << 2)) >> 2);
    }

    // A data line stuck low reads as angle 0 with good parity, but not as a settled offset loop.
    public override bool IsHealthy()
    {
        _spi.TransferFullDuplex(_diagnosticsRequest, _reply);
        _spi.TransferFullDuplex(_angleRequest, _reply);
        return (((_reply[0] * _toTopHalf) >> 16) & (LoopSettled | OverflowOrBadField)) == LoopSettled;
    }

    // Only reading the error register clears the flag.
    public override void Recover()
    {
        _spi.TransferFullDuplex(_errorsRequest, _reply);
        _spi.TransferFullDuplex(_angleRequest, _reply);
    }

    private int Reject(int frame)
    {
        if ((frame & ErrorFlag) != 0)
            Recover();
        return _count + BadSample;
    }
}
