using System.CommandLine;
using Actuator.Cli.Driving;
using Actuator.Cli.Reports;
using Actuator.Cli.Shell;
using Actuator.Host;
using Actuator.Host.Input;

namespace Actuator.Cli.Scenarios;

internal static class RunCommand
{
    private const string JUnitOption = "--junit";

    public static Command Create()
    {
        var paths = new Argument<string[]>("SCENARIO")
        {
            Description = "Scenario files, or folders of them.",
            Arity = ArgumentArity.OneOrMore,
        };
        Option<string?> junit = Options.Text(JUnitOption, "FILE", "Write the results as JUnit XML.");
        Option<string?> folder = Report.OutOption();
        Option<int> onlyCase =
            Options.Whole("--case", "Run only the case with this number. 0 runs all.", 0, 0, Variations.MostCases);
        var verbose = new Option<bool>("--verbose") { Description = "List every check, and not only those that did not pass." };
        Command command = Commands.New(
            "run", "Run scenarios, and check what they expect.",
            "actuator run hil-tests/scenarios --junit results.xml --out out");
        command.Add(paths);
        foreach (Option option in new Option[] { junit, folder, onlyCase, verbose })
            command.Add(option);
        var options = new StandOptions(command);
        return command.Runs((parsed, terminal, cancel) =>
        {
            Scenario[] scenarios = [.. parsed.GetValue(paths)!.SelectMany(Files).DistinctBy(Path.GetFullPath)
                .Select(path => new Scenario(path))];
            (string? xml, string? outFolder) = (parsed.GetValue(junit), parsed.GetValue(folder));
            Report.CheckWritable(outFolder);
            if (xml is not null)
                CheckJUnit(xml, scenarios);

            RunResult result;
            using (var venue = new Venue(options, parsed) { Plots = outFolder is not null })
            {
                venue.Connect();
                var overrides = new Overrides(
                    venue.File, venue.Board ?? Configuration.Load(), Assignments(parsed, "--set"), Assignments(parsed, "--plant"),
                    options.Bench.Seed(parsed));
                var suite = new Suite(scenarios, overrides, parsed.GetValue(onlyCase));
                int count = suite.Validate();
                venue.Confirm(suite.Cases, terminal);
                terminal.Progress("starting");
                result = new RunResult(
                    venue.Level, venue.Provenance, overrides.Seed,
                    suite.Run(venue, done => terminal.Progress($"{done} of {count} cases"), cancel));
            }

            terminal.Progress("");
            if (xml is not null)
                OutputFile.Write(JUnitOption, xml, writer => JUnit.Write(result, writer));
            string? report = outFolder is null ? null : ScenarioReport.Build(result).Save(outFolder);
            result.Print(terminal, parsed.GetValue(verbose), report);
            return Task.FromResult(result.Succeeded ? ExitCode.Done : ExitCode.Failed);
        });
    }

    private static InputValue[] Assignments(ParseResult parsed, string option) =>
        [.. (parsed.GetValue<string[]>(option) ?? []).Select(text => InputFile.ParseAssignment(option, text))];

    private static void CheckJUnit(string path, Scenario[] scenarios)
    {
        OutputFile.CheckWritable(JUnitOption, path);
        if (path.EndsWith(".toml", StringComparison.OrdinalIgnoreCase)
            || scenarios.Any(scenario => Path.GetFullPath(scenario.Path) == Path.GetFullPath(path)))
        {
            throw new InputException($"{JUnitOption}: '{path}' looks like a scenario, which would be lost. Name an .xml file.");
        }
    }

    private static IEnumerable<string> Files(string path)
    {
        if (!Directory.Exists(path))
            return [path];
        var search = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            MaxRecursionDepth = 8,
            MatchCasing = MatchCasing.CaseInsensitive,
        };
        string[] files = [.. Directory.EnumerateFiles(path, "*.toml", search).Order(StringComparer.Ordinal)];
        return files.Length > 0
            ? files : throw new InputException($"{path}: the folder holds no .toml file. Name one with scenarios.");
    }
}
