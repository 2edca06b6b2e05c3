using System.CommandLine;
using Actuator.Cli.Driving;
using Actuator.Cli.Shell;
using Actuator.Firmware.Settings;
using Actuator.Host;
using static Actuator.Cli.Driving.Recorder;

namespace Actuator.Cli.Boards;

/// <summary><c>move</c> and <c>home</c>: enable, move, hold, and turn the drive off.</summary>
internal static class MoveCommand
{
    private const double LongestMoveS = 3600;

    public static Command Move()
    {
        Option<double?> by = Options.OptionalNumber("--deg", "Move by this many degrees, within the motion.* limits.", -1e9, 1e9);
        Option<double?> to = Options.OptionalNumber("--to-deg", "Move to this position, within the motion.* limits.", -1e9, 1e9);
        Option<double?> velocity = Options.OptionalNumber(
            "--velocity", "Jog at this many rad/s for --seconds, then stop.", -1e6, 1e6);
        Option<double?> torque = Options.OptionalNumber("--torque", "Apply this many Nm for --seconds, then stop.", -1e9, 1e9);
        Option<double?> seconds = Options.OptionalNumber("--seconds", "How long a jog or a torque lasts.", 0.001, LongestMoveS);
        Command command = Commands.New("move", "Make one move, jog or push, then turn the drive off.", "actuator move --deg 90");
        Option<double?>[] options = [by, to, velocity, torque, seconds];
        Array.ForEach(options, command.Add);
        return command.Drives(parsed => Array.ConvertAll(options, parsed.GetValue) switch
        {
            [double deg, null, null, null, null] => new Plan(session => Profile(session, by, deg, relative: true)),
            [null, double deg, null, null, null] => new Plan(session => Profile(session, to, deg, relative: false)),
            [null, null, double radS, null, double time] => new Plan(session => session.Jog(radS), time),
            [null, null, null, double nm, double time] => new Plan(session => session.SetTorque(nm), time),
            _ => throw new InputException(
                "Give exactly one of: --deg D; --to-deg D; --velocity V --seconds S; --torque NM --seconds S."),
        });
    }

    public static Command Home() =>
        Commands.New(
            "home", "Find the home switch and set the position there, then turn the drive off.", "actuator home --port COM3")
            .Drives(_ => new Plan(session => session.Configuration[Key.HomePin] >= 0
                ? session.Home()
                : throw session.Configuration.Refuse(Key.HomePin, "homing needs a switch. Fit one, or use 'actuator zero'.")));

    private static double Profile(Session session, Option option, double degrees, bool relative)
    {
        double rad = double.DegreesToRadians(degrees);
        return Math.Abs(relative ? rad : rad - session.ReadPositionRad()) <= LongestMoveS * session.Configuration[Key.MaxSpeed]
            ? session.Move(rad, relative)
            : throw new InputException(
                $"{option.Name}: at motion.max_speed_rad_s this move takes over an hour. Make a shorter one.");
    }

    private static Command Drives(this Command command, Func<ParseResult, Plan> planned)
    {
        Option<double> hold = Options.Number(
            "--hold", "Seconds to hold the position before the drive goes off.", 0.25, 0, LongestMoveS);
        command.Add(hold);
        var options = new StandOptions(command);
        return command.Runs((parsed, terminal, cancel) =>
        {
            Plan plan = planned(parsed);
            using Stand stand = options.Open(parsed, terminal);
            (double peakW, double peakRadS) = Carry(plan, stand.Session, parsed.GetValue(hold), terminal, cancel);
            var status = ActuatorStatus.Read(stand.Session);
            stand.Session.Disable();
            terminal.Progress("");
            terminal.Line(
                $"{StateCommands.Source(stand)} Position is from the encoder; speed and power are the board's estimates.");
            terminal.Table(
                ["Position (°)", "Peak speed (rad/s)", "Peak power (W)", "Homed"],
                [[
                    Text(double.RadiansToDegrees(status.PositionRad), "F4"), Text(peakRadS, "G4"), Text(peakW, "F1"),
                    status.Homed ? "yes" : "no",
                ]]);
            terminal.Json(
                new { status.PositionRad, PeakVelocityRadS = peakRadS, PeakPowerW = peakW, status.Homed, status.Fault });
            return Task.FromResult(Finish(terminal, new Trace([], status.Fault)));
        });
    }

    private static (double PeakW, double PeakRadS) Carry(
        Plan plan, Session session, double holdS, Terminal terminal, CancellationToken cancel)
    {
        double peakW = 0, peakRadS = 0;
        session.Telemetry += (samples, _) =>
        {
            foreach (Sample sample in samples)
                (peakW, peakRadS) = (Math.Max(peakW, sample.PowerW), Math.Max(peakRadS, Math.Abs(sample.VelocityRadS)));
        };
        session.Stream();
        cancel.ThrowIfCancellationRequested();
        if (!session.TryEnable())
            return default;
        session.Wait(session.Configuration[Key.ReadyTime], cancel: cancel);
        terminal.Progress("moving");
        double startS = plan.Start(session);
        if (plan.Seconds is double seconds)
        {
            session.Run(startS, seconds, done => terminal.Progress($"running {done:P0}"), cancel);
            session.TryStop();
        }

        session.WaitWhileMoving(cancel);
        session.Run(session.ReadBoardTimeS(), holdS, cancel: cancel);
        session.RefuseIfRestarted();
        return (peakW, peakRadS);
    }

    /// <summary>A motion, and for one that does not end by itself, when to stop it.</summary>
    private sealed record Plan(Func<Session, double> Start, double? Seconds = null);
}
