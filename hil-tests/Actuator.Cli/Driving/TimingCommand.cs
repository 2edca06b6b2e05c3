using System.CommandLine;
using Actuator.Bench;
using Actuator.Bench.Metering;
using Actuator.Cli.Shell;
using Actuator.Host;
using static Actuator.Cli.Driving.Recorder;

namespace Actuator.Cli.Driving;

internal static class TimingCommand
{
    public static Command Create()
    {
        Command command = Commands.New(
            "timing", "Count the interpreter instructions of the worst period, by stage.", "actuator timing --law time-optimal");
        ConfigOptions config = new ConfigOptions(command).WithLaw().WithLimit();
        var bench = new BenchOptions(command);
        return command.Runs((parsed, terminal) =>
        {
            Configuration configuration = TimingWorkload.Patient(config.Load(parsed));
            using BenchStand stand = bench.Open(parsed, configuration);
            PeriodStatistics cost = TimingWorkload.Run(stand);
            int budget = TimingWorkload.Budget(configuration);
            bool fits = cost.WorstInstructions <= budget && cost.WorstAllocations == 0 && cost.Unpriced.Count == 0;

            terminal.Line("Modelled, not measured on a chip: the IL that ran on the bench, priced in the interpreter's Thumb-2 "
                + "instructions.");
            terminal.Table(
                ["Stage", "In the worst period", "Its own worst", "Mean"],
                [
                    .. cost.Stages.OrderByDescending(stage => stage.Mean).Select(stage =>
                        new[] { stage.Name, Text(stage.InWorstPeriod, "N0"), Text(stage.Worst, "N0"), Text(stage.Mean, "N0") }),
                    ["total", Text(cost.WorstInstructions, "N0"), "", Text(cost.MeanInstructions, "N0")],
                ]);
            terminal.Line($"{Text(cost.Periods, "N0")} periods, with at most {cost.WorstAllocations} allocations in one. "
                + $"The budget at this rate is {Text(budget, "N0")} instructions and no allocation: "
                + $"{(fits ? "met" : "NOT met")}.");
            foreach (string unpriced in cost.Unpriced)
                terminal.Warn($"{unpriced} ran in a period, and its cost is not known.");
            terminal.Json(new
            {
                WorstPeriodInstructions = cost.WorstInstructions,
                AllocationsPerPeriod = cost.WorstAllocations,
                MeanPeriodInstructions = cost.MeanInstructions,
                BudgetInstructions = budget,
                cost.Periods,
                cost.Stages,
            });
            return fits ? ExitCode.Done : ExitCode.Failed;
        });
    }
}
