using System.CommandLine;
using Actuator.Bench;
using Actuator.Bench.InLoop;
using Actuator.Cli.Driving;
using Actuator.Cli.Shell;
using Actuator.Firmware.Settings;
using Actuator.Firmware.Supervision;
using Actuator.Host;

namespace Actuator.Cli.Scenarios;

/// <summary>The level that the options ask for: what it can do and see, and a stand for each case.</summary>
internal sealed class Venue : IDisposable
{
    private readonly StandOptions _options;
    private readonly ParseResult _parsed;
    private readonly string? _port;
    private Session? _session;
    private RigStand? _rig;
    private string? _halted;

    public Venue(StandOptions options, ParseResult parsed)
    {
        (_options, _parsed, _port) = (options, parsed, options.Port.Name(parsed));
        Level = options.IsPlantInLoop(parsed) ? Level.PlantInLoop : _port is null ? Level.Bench : Level.Rig;
        if (Level == Level.PlantInLoop && _port is null)
            throw new InputException("--plant-in-loop: needs a board. Add --port, or leave it out.");
        if (Level == Level.Rig)
            options.Bench.RefuseOnRig(parsed);
        File = options.Config.PathOrName(parsed) is { } name ? Configuration.Load(name) : null;
    }

    public Level Level { get; }

    public bool Plots { get; init; }

    /// <summary>What <c>--config</c> named.</summary>
    public Configuration? File { get; }

    /// <summary>The board's own settings, once it is connected.</summary>
    public Configuration? Board { get; private set; }

    public string Provenance => Level switch
    {
        Level.Bench => "Simulated: the firmware on a virtual board, and the plant model's true values at 20 kHz.",
        Level.PlantInLoop => $"Plant in the loop: the firmware on the board at {_port}, with its outputs off. The plant and time "
            + "are simulated, so every figure is, and none says anything of the chip's speed.",
        _ => $"From the telemetry of the board on {_port}, every fourth period. Measured: position, tracking error, settling, "
            + "overshoot, bus voltage and the times of faults. Estimated: velocity by its observer, torque as commanded, power "
            + "from those two without the driver's losses, the winding's temperature, and the drive's enable from the state.",
    };

    public void Connect()
    {
        if (Level != Level.Bench)
            Board = (_session = _options.Port.Connect(_parsed, File)).Configuration;
    }

    /// <summary>Asks before a rig moves, naming the most that any case may use.</summary>
    public void Confirm(IEnumerable<ScenarioCase> cases, Terminal terminal)
    {
        if (Level != Level.Rig)
            return;
        Configuration? strongest = cases.Where(plan => plan.Configuration is not null && Obstacle(plan) is null)
            .Select(plan => plan.Configuration!).MaxBy(settings => (settings.Units.FullTorqueNm, settings[Key.Budget]));
        if (strongest is null)
            return;
        _session!.RefuseIfFaulted();
        _options.Confirmation.Require(_parsed, terminal, _port!, strongest);
        _session.Disable();
        _rig = RigStand.Take(_session, Board!, terminal.Warn);
    }

    /// <summary>Why a case cannot run here, or null. Half a timeline would be another test, so none of it runs.</summary>
    public string? Obstacle(ScenarioCase plan)
    {
        if (plan.Timeline.FirstOrDefault(cue => cue.Reach < Level) is { } cue)
            return $"'{cue.Verb}' needs {Needs(cue.Reach)}";
        if (Level == Level.Rig && plan.PlantChanges is [var parameter, ..])
            return $"plant.{parameter} needs {Needs(Level.PlantInLoop)}";
        Setting? wiring = Array.Find(SettingTable.All,
            setting => setting.Scope == Scope.Wiring && Board is not null
                && Board[setting.Key] != plan.Configuration![setting.Key]);
        return wiring is null ? _halted : $"the board was flashed with another {wiring.Name}";
    }

    /// <summary>Why a check cannot be judged here, or null.</summary>
    public string? Blindness(Check check, ScenarioCase plan) => check switch
    {
        CounterCheck when Counters.All[check.Name].Reach is var reach && reach < Level => $"it needs {Needs(reach)}",
        _ when Level != Level.Rig => null,
        { Watches: [Signal.SetPointA] } => $"it needs {Needs(Level.PlantInLoop)}",
        { Watches: [Signal.BusV] } when plan.Configuration![Key.BusPin] < 0 => "the board has no sense.bus_pin",
        _ => null,
    };

    /// <param name="plan">Gives the settings and the plant.</param>
    /// <param name="run">Returns false if the run ended in a fault that nobody expected.</param>
    public void Use(ScenarioCase plan, Func<Stand, bool> run)
    {
        if (_rig is not null)
        {
            UseRig(_rig, plan, run);
            return;
        }

        int seed = _options.Bench.Seed(_parsed);
        using Session? board =
            Level == Level.Bench ? null : Interlocked.Exchange(ref _session, null) ?? _options.Port.Connect(_parsed, File);
        using Stand stand = board is null
            ? BenchStand.Open(plan.Configuration!, plan.Plant, seed)
            : PlantInLoopStand.Open(board, plan.Configuration!, plan.Plant, seed);
        run(stand);
    }

    public void Dispose() => ((IDisposable?)_rig ?? _session)?.Dispose();

    private static string Needs(Level reach) => reach == Level.Bench ? "the bench's simulated processor" : "a simulated plant";

    // Only a fault that the scenario asked for is cleared. After any other surprise the rig stays off for a person to look at.
    private void UseRig(RigStand rig, ScenarioCase plan, Func<Stand, bool> run)
    {
        const double RestS = 0.1, LongestStopS = 5;
        Session session = rig.Session;
        _halted = "an earlier case ended in an unexpected fault or error, and the rig stays off";
        session.Configure(plan.Configuration!);
        bool expected = run(rig);
        session.TryStop();
        for (double endS = session.NowS + LongestStopS; session.IsMoving() && session.NowS < endS;)
            session.Wait(RestS);
        session.Disable();
        if (!expected)
            return;
        if (session.ReadState().Fault != Fault.None)
            session.ClearFault();
        _halted = null;
    }
}
