using System.CommandLine;
using Actuator.Cli.Shell;

namespace Actuator.Cli.Analysis;

internal static class AnalyzeCommand
{
    public static Command Create()
    {
        Command command = Commands.New(
            "analyze", "Work out what a power limit does to a control loop.", "actuator analyze bandwidth --deg 1 --budget 400");
        command.Add(DescribingFunctionCommand.Create());
        command.Add(BandwidthCommand.Create());
        command.Add(RoaCommand.Create());
        command.Add(SimulateCommand.Create());
        return command;
    }
}
