namespace Actuator.Cli.Shell;

internal static class ExitCode
{
    public const int Done = 0;

    /// <summary>The run faulted or a check failed.</summary>
    public const int Failed = 1;

    public const int BadInput = 2;
}
