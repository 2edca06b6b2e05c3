using System.CommandLine;
using System.IO.Ports;
using Actuator.Cli.Shell;

namespace Actuator.Cli.Boards;

internal static class PortsCommand
{
    private const string StableNames = "/dev/serial/by-id";

    public static Command Create() =>
        Commands.New("ports", "List the serial ports, without opening any.", "actuator ports").Runs(List);

    private static int List(ParseResult _, Terminal terminal)
    {
        ILookup<string?, string> links = (Directory.Exists(StableNames) ? Directory.GetFiles(StableNames) : [])
            .ToLookup(link => File.ResolveLinkTarget(link, returnFinalTarget: true)?.FullName);
        var ports = Names().Distinct().OrderBy(name => name.Length).ThenBy(name => name, StringComparer.Ordinal)
            .Select(name => new { Port = name, StableName = links[name].FirstOrDefault() }).ToList();
        if (ports.Count == 0)
        {
            terminal.Line(
                "No serial ports. Plug in the board's USB-serial adapter, or start a virtual board with 'actuator sim'.");
        }
        else
        {
            terminal.Table(
                ["Port", "Name that survives replugging"], ports.Select(port => new[] { port.Port, port.StableName ?? "" }));
        }
        terminal.Json(new { Ports = ports });
        return ExitCode.Done;
    }

    private static string[] Names()
    {
        try
        {
            return SerialPort.GetPortNames();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new Host.ActuatorException($"The system will not list its serial ports: {failure.Message}", failure);
        }
    }
}
