using System.Text;
using Actuator.Cli.Shell;
using Microsoft.Win32.SafeHandles;

namespace Actuator.Cli.Monitoring;

internal static class StreamingOutput
{
    /// <summary>
    /// Standard output with a buffer, which the caller flushes. The console hides a closed pipe, so that a command piped into
    /// <c>head</c> would run for ever. On Linux and macOS this throws an <see cref="IOException"/> instead.
    /// </summary>
    public static TextWriter Of(Terminal terminal)
    {
        if (terminal.Output != Console.Out || !Console.IsOutputRedirected)
            return terminal.Output;
        return new StreamWriter(Pipe() ?? Console.OpenStandardOutput(), new UTF8Encoding(false), 16384) { NewLine = "\n" };
    }

    // A file keeps the console's stream, which shares its place in the file with standard error.
    private static FileStream? Pipe()
    {
        if (OperatingSystem.IsWindows())
            return null;
        var stream = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, 0);
        return stream.CanSeek ? null : stream;
    }
}
