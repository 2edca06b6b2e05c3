using Actuator.Cli;
using BenchmarkDotNet.Attributes;

namespace Actuator.Benchmarks;

/// <summary>The examples of the paper's sections 2 and 3, as whole commands with their checks and plots.</summary>
public class AnalysisBenchmarks
{
    private string _folder = "";

    [Params(
        "analyze describing-function",
        "analyze bandwidth",
        "analyze roa --gamma 0.25",
        "analyze roa",
        "analyze roa --anti-windup maw",
        "analyze roa --design",
        "analyze simulate",
        "arm")]
    public string Command { get; set; } = "";

    [GlobalSetup]
    public void MakeFolder() => _folder = Directory.CreateTempSubdirectory("actuator-").FullName;

    [GlobalCleanup]
    public void DeleteFolder() => Directory.Delete(_folder, recursive: true);

    [Benchmark]
    public async Task Run()
    {
        if (await ActuatorTool.RunAsync([.. Command.Split(' '), "--out", _folder], TextWriter.Null, TextWriter.Null) != 0)
            throw new InvalidOperationException($"'{Command}' failed.");
    }
}
