using System.Diagnostics;
using Actuator.Cli;
using BenchmarkDotNet.Attributes;

namespace Actuator.Benchmarks;

public class ExperimentBenchmarks
{
    /// <summary>The whole command in a new process: start-up, metering the firmware, every run, and the report.</summary>
    [Benchmark]
    [Arguments("paper-rig")]
    [Arguments("stm32f769")]
    public void Experiment(string board)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("actuator-");
        string[] arguments = [typeof(ActuatorTool).Assembly.Location, "experiment", "--config", board, "--out", folder.FullName];
        using Process tool = Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
        tool.StandardOutput.ReadToEnd();
        tool.WaitForExit();
        folder.Delete(recursive: true);
        if (tool.ExitCode != 0)
            throw new InvalidOperationException($"The experiment exited with {tool.ExitCode}.");
    }
}
