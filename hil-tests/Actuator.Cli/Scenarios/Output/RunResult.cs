using Actuator.Cli.Shell;
using Actuator.Host;
using static System.FormattableString;

namespace Actuator.Cli.Scenarios;

/// <summary>All that one <c>actuator run</c> found.</summary>
internal sealed record RunResult(Level Level, string Provenance, int Seed, IReadOnlyList<ScenarioResult> Scenarios)
{
    public static readonly string[] SummaryHeaders = ["Scenario", "Result", "Passed", "Failed", "Skipped"];

    private const int MostListed = 5;

    /// <summary>A run in which every check was skipped has shown nothing.</summary>
    public bool Succeeded => Count(Verdict.Failed) == 0
        && Cases.Any(result => result.Outcomes.Any(outcome => outcome.Verdict == Verdict.Passed));

    public string Totals =>
        Invariant($"Cases: {Count(Verdict.Passed)} passed, {Count(Verdict.Failed)} failed, {Count(Verdict.Skipped)} skipped.")
        + (Cases.Sum(result => result.LostS) is > 0 and double lostS
            ? Invariant($" {lostS * 1000:F0} ms of telemetry were lost, and may hide a peak.")
            : "");

    private IEnumerable<CaseResult> Cases => Scenarios.SelectMany(scenario => scenario.Cases);

    public static string[] Summary(ScenarioResult result) =>
    [
        result.Scenario.Name, Names.Of(result.Verdict),
        .. new[] { Verdict.Passed, Verdict.Failed, Verdict.Skipped }.Select(verdict => Invariant($"{result.Count(verdict)}")),
    ];

    /// <summary>One line for each check. Those that were skipped for one reason share a line.</summary>
    public static IEnumerable<string> Lines(IEnumerable<Outcome> outcomes) => outcomes
        .GroupBy(outcome => outcome.Verdict == Verdict.Skipped ? (object)outcome.Found : outcome)
        .Select(group => group.First() switch
        {
            { Verdict: Verdict.Skipped } one => $"skipped {string.Join(", ", group.Select(each => each.Check))}: {one.Found}",
            var one => $"{Names.Of(one.Verdict)} {one.Check}: expected {one.Expected}, found {one.Found}"
                + (one.Basis is Basis.Measured or Basis.Estimated ? $" ({Names.Of(one.Basis.Value)})" : ""),
        });

    public int Count(Verdict verdict) => Scenarios.Sum(scenario => scenario.Count(verdict));

    public void Print(Terminal terminal, bool verbose, string? report)
    {
        terminal.Line(Provenance);
        terminal.Table(SummaryHeaders, Scenarios.Select(Summary));
        foreach (ScenarioResult scenario in Scenarios)
            PrintCases(terminal, scenario, verbose);
        terminal.Line(Totals);
        if (report is not null)
            terminal.Line($"Report: {report}");
        if (!Succeeded && Count(Verdict.Failed) == 0)
            terminal.Error.WriteLine("error: every check was skipped, so nothing was tested. Run these on the bench.");
        terminal.Json(new
        {
            Passed = Count(Verdict.Passed),
            Failed = Count(Verdict.Failed),
            Skipped = Count(Verdict.Skipped),
            Level,
            Seed,
            Report = report,
            Scenarios = Scenarios.Select(ToJson),
        });
    }

    private static void PrintCases(Terminal terminal, ScenarioResult scenario, bool verbose)
    {
        CaseResult[] listed = verbose ? [.. scenario.Cases]
            : [.. scenario.Cases.Where(result => result.Verdict != Verdict.Passed).OrderByDescending(result => result.Verdict)];
        foreach (CaseResult result in verbose ? listed : listed.Take(MostListed))
        {
            terminal.Line($"{scenario.Scenario.Path}, {result.Title}");
            foreach (string line in Lines(result.Outcomes.Where(outcome => verbose || outcome.Verdict != Verdict.Passed)))
                terminal.Line($"  {line}");
        }

        if (!verbose && listed.Length > MostListed)
            terminal.Line(Invariant($"{scenario.Scenario.Path}: {listed.Length - MostListed} more. --verbose lists all."));
    }

    private static object ToJson(ScenarioResult scenario) => new
    {
        scenario.Scenario.Name,
        File = scenario.Scenario.Path,
        scenario.Verdict,
        Cases = scenario.Cases.Select(result => new
        {
            result.Number,
            result.Label,
            result.Verdict,
            Faults = result.Faults.Select(fault => new { Name = fault.Fault, fault.TimeS }),
            Checks = result.Outcomes,
        }),
    };
}
