using System.CommandLine;
using Actuator.Cli.Reports;
using Actuator.Cli.Shell;
using Actuator.Design.Arms;
using Actuator.Design.Simulation;
using Actuator.Host;
using Actuator.Host.Input;
using static Actuator.Cli.Analysis.Figures;

namespace Actuator.Cli.Analysis;

internal static class ArmCommand
{
    /// <summary>The first is the default.</summary>
    private static readonly ArmControllerChoice[] Controllers =
    [
        PdGravityChoice.Choice,
    ];

    public static Command Create()
    {
        var file = new Argument<string?>("MODEL")
        {
            Description = "An arm's model file. Default: the paper's example.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Option<string?> controller = Options.Choice(
            "--controller", $"The control law. Default: {Controllers[0].Name}.", [.. Controllers.Select(choice => choice.Name)]);
        Option<double?> budget = Options.OptionalNumber("--budget", "The whole supply, in W.", 1e-3, ArmModel.LargestBudgetW);
        Option<double?> seconds = Options.OptionalNumber("--seconds", "How long to simulate.", 1e-3, ArmModel.LongestRunS);
        Option<string?> folder = Report.OutOption();
        Command command = Commands.New(
            "arm", "Simulate a planar arm whose joints share one supply.", "actuator arm --controller pd-gravity --out results");
        command.Add(file);
        foreach (Option option in (Option[])[controller, budget, seconds, .. ControllerOptions(), folder])
            command.Add(option);

        return command.Runs((parsed, terminal, cancel) =>
        {
            ArmControllerChoice choice = Choose(parsed, parsed.GetValue(controller));
            InputTable root = ModelFile.Open(parsed.GetValue(file), choice.Example);
            ArmModel model = ArmModel.Read(root);
            model = model.WithBudget(parsed.GetValue(budget) ?? model.BudgetW);

            var findings = new Findings(terminal, parsed.GetValue(folder), $"Arm under {choice.Name}");
            IArmController law = choice.Create(new ArmRequest(model, root.Section(choice.Section), parsed, findings));
            foreach (ArmControllerChoice other in Controllers.Where(other => other.Section != choice.Section))
                root.Section(other.Section).Leaves();
            root.RefuseUnread();

            Motion motion = new ArmSimulator(model.Arm, law, model.Drives)
                .Run(model.FromRad, parsed.GetValue(seconds) ?? model.Seconds, cancel);
            findings.Say($"Simulated {root.Source} under {choice.Name}, on a supply of {Short(model.BudgetW)} W.");
            return Task.FromResult(Show(model, motion, findings, terminal));
        });
    }

    private static IEnumerable<Option> ControllerOptions() => Controllers.SelectMany(choice => choice.Options).Distinct();

    private static ArmControllerChoice Choose(ParseResult parsed, string? name)
    {
        ArmControllerChoice choice = Array.Find(Controllers, candidate => candidate.Name == name) ?? Controllers[0];
        Option? foreign = ControllerOptions().Except(choice.Options)
            .FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false });
        return foreign is null
            ? choice
            : throw new InputException($"{foreign.Name} does not apply to --controller {choice.Name}. Remove it.");
    }

    private static int Show(ArmModel model, Motion motion, Findings findings, Terminal terminal)
    {
        if (motion.Diverged)
            throw new ActuatorException($"the simulation diverged at {Short(motion.TimeS[^1])} s. Lower the gains.");
        double?[] settling = motion.SettlingS(model.ToRad);
        double[] errors = [.. motion.PositionRad.Zip(model.ToRad, (trace, target) => trace[^1] - target)];
        double[] torques = [.. motion.TorqueNm.Select(trace => trace.Max(Math.Abs))];
        double[] powers = [.. motion.PowerW.Select(trace => trace.Max())];
        bool falls = motion.LargestLyapunovRise <= 1e-12 * motion.Lyapunov[0];

        findings.Table(
            ["Joint", "Settling (s)", "Final error (rad)", "Peak torque (N·m)", "Peak power (W)"],
            settling.Select((time, i) => new[]
            {
                $"{i + 1}", Fixed(time, 4, "not settled"), Fixed(errors[i], 5), Short(torques[i]), Short(powers[i]),
            }));
        findings.Say($"Peak power {Short(motion.PeakPowerW)} W. The Lyapunov function "
            + (falls ? "falls throughout." : $"rises by up to {Short(motion.LargestLyapunovRise)} from one sample to the next."));
        findings.Draw(() => MotionCharts.Of(motion, model.BudgetW));
        terminal.Json(new
        {
            SettlingS = settling,
            motion.PeakPowerW,
            PeakJointPowerW = powers,
            PeakTorqueNm = torques,
            FinalErrorRad = errors,
            LyapunovFalls = falls,
            findings.Warnings,
        });
        return ExitCode.Done;
    }
}
