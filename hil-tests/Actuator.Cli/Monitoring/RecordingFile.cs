using Actuator.Cli.Shell;
using Actuator.Host;
using Actuator.Host.Recordings;

namespace Actuator.Cli.Monitoring;

/// <summary>Recordings as the commands meet them.</summary>
internal static class RecordingFile
{
    /// <summary>Makes a new file. An existing one is never touched.</summary>
    public static RecordingWriter Create(string path)
    {
        if (File.Exists(path))
            throw new InputException($"--record: '{path}' exists, and is never overwritten. Choose another name, or delete it.");
        OutputFile.CheckWritable("--record", path);
        try
        {
            return new RecordingWriter(new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, 0));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"--record: cannot write '{path}': {failure.Message} Choose another path.", failure);
        }
    }

    /// <summary>Call at the end of the file: refuses one that held nothing, and warns of what was passed over.</summary>
    public static void Conclude(this RecordingReader reader, string path, Terminal terminal)
    {
        if (reader.Frames == 0)
            throw new InputException($"{path}: holds no whole frame. It is empty, or was cut short at its start. Record again.");
        if (reader.SkippedBytes > 0)
            terminal.Warn($"{path}: {reader.SkippedBytes} bytes were damaged or cut short. Every whole frame was read.");
    }
}
