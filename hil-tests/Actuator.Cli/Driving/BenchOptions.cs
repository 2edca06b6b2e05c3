using System.CommandLine;
using Actuator.Bench;
using Actuator.Cli.Shell;
using Actuator.Host;

namespace Actuator.Cli.Driving;

/// <summary><c>--plant</c> and <c>--seed</c>.</summary>
internal sealed class BenchOptions
{
    private readonly Option<string[]> _plant = new("--plant")
    {
        Description = "Change the bench's true plant without telling the firmware. May be repeated.",
        HelpName = "KEY=VALUE",
    };

    private readonly Option<int> _seed = Options.Whole("--seed", "Seed of the bench's noise.", 1, 0, int.MaxValue);

    public BenchOptions(Command command)
    {
        command.Add(_plant);
        command.Add(_seed);
    }

    public IReadOnlyList<string> Assignments(ParseResult parsed) => parsed.GetValue(_plant) ?? [];

    public int Seed(ParseResult parsed) => parsed.GetValue(_seed);

    public void RefuseOnRig(ParseResult parsed)
    {
        if (Array.Find<Option>([_plant, _seed], parsed.IsGiven) is { } option)
        {
            throw new InputException(
                $"{option.Name}: is for a simulated plant, not for a rig on --port. Leave it out, or give it to 'actuator sim'.");
        }
    }

    public PlantParameters Plant(ParseResult parsed, Configuration configuration) =>
        BenchSetup.Plant(configuration, Assignments(parsed));

    public BenchStand Open(ParseResult parsed, Configuration configuration) =>
        BenchStand.Open(configuration, Plant(parsed, configuration), Seed(parsed));
}
