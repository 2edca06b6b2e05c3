using System.CommandLine;
using Actuator.Cli.Shell;
using Actuator.Host;

namespace Actuator.Cli.Driving;

/// <summary>The options of every command that drives an actuator.</summary>
internal sealed class StandOptions(Command command)
{
    public ConfigOptions Config { get; } = new(command);

    public BenchOptions Bench { get; } = new(command);

    /// <summary>Connects to the actuator that the options name, with their settings in force and the drive off.</summary>
    public Stand Open(ParseResult parsed, Terminal terminal)
    {
        terminal.Progress("starting");
        return Bench.Open(parsed, Config.Load(parsed));
    }
}
