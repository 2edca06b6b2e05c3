using System.CommandLine;
using System.Reflection;
using Actuator.Cli.Shell;
using Actuator.DeviceTests;
using Actuator.Host;
using nanoFramework.TestFramework;

namespace Actuator.Cli.Deploy;

internal static class SelfTestCommand
{
    private const string Install = "dotnet tool install --global nanoclr --allow-roll-forward";

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    /// <summary>The device tests, by the names that nanoFramework's launcher prints.</summary>
    public static IReadOnlyDictionary<string, MethodInfo> Tests { get; } = typeof(Digests).Assembly.GetTypes()
        .SelectMany(type => type.GetMethods())
        .Where(method => method.IsDefined(typeof(TestMethodAttribute)))
        .ToDictionary(method => $"{method.DeclaringType!.FullName}.{method.Name}");

    public static Command Create()
    {
        Option<string?> program = Options.Text("--nanoclr", "FILE", "The desktop nanoCLR. Default: nanoclr on PATH.");
        Command command = Commands.New(
            "selftest", "Run the device tests on the desktop nanoCLR, and compare its digests with .NET's.", "actuator selftest");
        command.Add(program);
        Toolchain.AddOptions(command);
        return command.Runs(async (parsed, terminal, cancel) =>
        {
            using var compiler = new DeviceCompiler(Toolchain.From(parsed), terminal.Progress);
            ExternalTool nanoClr = ExternalTool.Find("nanoclr", program.Name, parsed.GetValue(program), Install);
            IReadOnlyList<DeviceAssembly> assemblies = await compiler.CompileAsync(DeviceProgram.Tests(), cancel);

            terminal.Progress("Running on nanoCLR");
            var report = SelfTestReport.Judge(await RunAsync(nanoClr, assemblies, cancel), [.. Tests.Keys], Digests.All());
            terminal.Progress("");

            foreach (string problem in report.Problems)
                terminal.Error.WriteLine($"error: {problem}");
            foreach (string digest in report.Digests.Intersect(Digests.All()))
                terminal.Line($"Same digest on .NET and nanoCLR: {digest}");
            terminal.Line($"{report.Passed} passed, {report.Failed} failed");
            terminal.Json(report);
            return report.Problems.Count == 0 ? ExitCode.Done : ExitCode.Failed;
        });
    }

    private static async Task<ToolOutput> RunAsync(
        ExternalTool nanoClr, IEnumerable<DeviceAssembly> assemblies, CancellationToken cancel)
    {
        // The bare runner of the interpreter's own Linux and macOS build takes no verb.
        string[] verb = Path.GetFileName(nanoClr.Program) == "nanoFramework.nanoCLR.test" ? [] : ["run"];
        string[] arguments = [.. verb, "--assemblies", .. assemblies.Select(assembly => assembly.Path)];
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        deadline.CancelAfter(Patience);
        try
        {
            return await nanoClr.RunAsync(arguments, echo: null, deadline.Token);
        }
        catch (OperationCanceledException) when (!cancel.IsCancellationRequested)
        {
            throw new ActuatorException($"nanoCLR did not finish the tests in {Patience.TotalSeconds} s, and was stopped.");
        }
    }
}
