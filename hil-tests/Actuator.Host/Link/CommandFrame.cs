using System.Buffers.Binary;
using Actuator.Firmware.Protocol;

namespace Actuator.Host;

internal static class CommandFrame
{
    public static byte[] Encode(Command command, byte sequence, int option, long payload)
    {
        byte[] frame = new byte[Wire.CommandBytes];
        frame[0] = Wire.CommandSync;
        frame[1] = (byte)command;
        frame[2] = sequence;
        frame[3] = (byte)option;
        BinaryPrimitives.WriteInt64LittleEndian(frame.AsSpan(4), payload);
        BinaryPrimitives.WriteUInt32LittleEndian(frame.AsSpan(12), System.IO.Hashing.Crc32.HashToUInt32(frame.AsSpan(0, 12)));
        return frame;
    }

    /// <summary>A payload of two 32-bit values.</summary>
    public static long Pair(int low, int high) => (uint)low | ((long)high << 32);
}
