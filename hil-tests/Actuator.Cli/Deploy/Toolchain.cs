using System.CommandLine;
using Actuator.Cli.Shell;
using Actuator.Host;

namespace Actuator.Cli.Deploy;

/// <summary>Where the packages and the metadata processor come from. Empty and null mean the user's NuGet sources.</summary>
internal sealed record Toolchain(IReadOnlyList<string> Sources, string? Processor)
{
    public static readonly string TaskFile = $"{DevicePackage.Processor.Assembly}.dll";

    private static readonly Option<string[]> SourceOption = new("--source")
    {
        Description = "Take nanoFramework's packages from this folder of .nupkg files or this feed alone. Repeats.",
        HelpName = "DIR|URL",
    };

    private static readonly Option<string?> ProcessorOption = Options.Text(
        "--metadata-processor", "FILE", $"Use this 3.x metadata processor: {TaskFile} or the command-line program.");

    public bool ProcessorIsProgram =>
        Processor is not null && !Path.GetFileName(Processor).Equals(TaskFile, StringComparison.OrdinalIgnoreCase);

    public static void AddOptions(Command command)
    {
        command.Add(SourceOption);
        command.Add(ProcessorOption);
    }

    public static Toolchain From(ParseResult parsed)
    {
        string? processor = parsed.GetValue(ProcessorOption);
        if (processor is not null && !File.Exists(processor))
            throw new InputException($"{ProcessorOption.Name}: there is no file '{processor}'. Name {TaskFile} or the program.");
        string[] sources = parsed.GetValue(SourceOption) ?? [];
        return new([.. sources.Select(CheckSource)], processor is null ? null : Path.GetFullPath(processor));
    }

    private static string CheckSource(string source)
    {
        bool isFeed = Uri.TryCreate(source, UriKind.Absolute, out Uri? address) && address.Scheme is "http" or "https";
        if (!isFeed && !Directory.Exists(source))
            throw new InputException($"--source: there is no folder '{source}'. Name a folder of .nupkg files or a feed.");
        string full = isFeed ? source : Path.GetFullPath(source);
        return full.Contains(';')
            ? throw new InputException($"--source: NuGet would split '{full}' at its semicolon. Move or rename the folder.")
            : full;
    }
}
