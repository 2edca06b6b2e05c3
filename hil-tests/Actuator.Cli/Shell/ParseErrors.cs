using System.CommandLine;
using System.CommandLine.Parsing;

namespace Actuator.Cli.Shell;

internal static class ParseErrors
{
    /// <summary>The parser's complaints, and the help command for the deepest command that it recognised.</summary>
    public static string Describe(ParseResult parsed)
    {
        string path = "";
        for (CommandResult command = parsed.CommandResult; command.Parent is CommandResult parent; command = parent)
            path = $" {command.Command.Name}{path}";
        IEnumerable<string> messages = parsed.Errors.Select(error => error.Message).Distinct();
        return $"{string.Join('\n', messages)}\nSee 'actuator{path} --help'.";
    }
}
