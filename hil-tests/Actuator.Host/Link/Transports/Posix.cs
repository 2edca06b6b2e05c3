using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Actuator.Host;

/// <summary>
/// What System.IO.Ports lacks on Linux and macOS: a lock that binds root too, and the true reason for a refusal.
/// </summary>
internal static class Posix
{
    public const int NotPermitted = 1, NoEntry = 2, NoAccess = 13, Busy = 16;

    private const int ReadWrite = 2, LockExclusive = 2, LockAtOnce = 4;

    /// <summary>To read and write without blocking, not as the controlling terminal, and closed in child processes.</summary>
    public static int TerminalFlags =>
        ReadWrite | (OperatingSystem.IsMacOS() ? 0x4 | 0x20000 | 0x1000000 : 0x800 | 0x100 | 0x80000);

    /// <summary>Null, with the error's number, if the device cannot be opened.</summary>
    public static SafeFileHandle? OpenTerminal(string path, out int error)
    {
        int descriptor = Open(Encoding.UTF8.GetBytes(path + '\0'), TerminalFlags);
        error = Marshal.GetLastPInvokeError();
        return descriptor < 0 ? null : new SafeFileHandle(descriptor, ownsHandle: true);
    }

    public static int Descriptor(this SafeFileHandle handle) => (int)handle.DangerousGetHandle();

    public static bool IsTerminal(SafeFileHandle handle) => IsATty(handle.Descriptor()) == 1;

    /// <summary>The lock lasts until the handle is closed or the process dies.</summary>
    public static bool TryLock(SafeFileHandle handle) => Flock(handle.Descriptor(), LockExclusive | LockAtOnce) == 0;

    [DllImport("libc", EntryPoint = "open", SetLastError = true)]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "flock")]
    private static extern int Flock(int descriptor, int operation);

    [DllImport("libc", EntryPoint = "isatty")]
    private static extern int IsATty(int descriptor);
}
