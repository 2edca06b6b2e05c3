using System.CommandLine;
using Actuator.Host;

namespace Actuator.Cli.Shell;

/// <summary>Gives every command an example in its help, and the same errors and exit codes.</summary>
internal static class Commands
{
    public static Command New(string name, string summary, string example) => new(name, $"{summary}\nExample: {example}");

    public static Command Runs(this Command command, Func<ParseResult, Terminal, int> action) =>
        command.Runs((parsed, terminal, _) => Task.FromResult(action(parsed, terminal)));

    /// <summary>The token is cancelled by Ctrl-C.</summary>
    public static Command Runs(this Command command, Func<ParseResult, Terminal, CancellationToken, Task<int>> action)
    {
        command.SetAction(async (parsed, cancel) =>
        {
            InvocationConfiguration io = parsed.InvocationConfiguration;
            var terminal = new Terminal(io.Output, io.Error, parsed.GetValue(Terminal.JsonOption));
            try
            {
                return await action(parsed, terminal, cancel);
            }
            catch (InputException refused)
            {
                return terminal.Fail(ExitCode.BadInput, refused.Message);
            }
            catch (ActuatorException failed)
            {
                return terminal.Fail(ExitCode.Failed, failed.Message);
            }
            catch (OperationCanceledException) when (cancel.IsCancellationRequested)
            {
                return terminal.Fail(ExitCode.Failed, "interrupted");
            }
        });
        return command;
    }
}
