using Actuator.Bench.Metering;
using Actuator.Firmware;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Firmware.Supervision;
using Actuator.Host;

namespace Actuator.Bench;

/// <summary>
/// Makes the dear things coincide: every mode, driven into its limits both ways, with telemetry at its full rate, the capture
/// running, and every command that works with the drive on arriving back to back, with noise between them.
/// </summary>
internal static class TimingWorkload
{
    private const int Rounds = 8;

    /// <summary>The instructions that a period may cost: at 2 kHz 30,000, or 33,000 with the time-optimal law.</summary>
    public static int Budget(Configuration configuration) =>
        (configuration[Key.Law] == 0 ? 60 : 66) * configuration.Units.PeriodUs;

    /// <summary>
    /// Long periods must be counted and not end the run, and a crowded link delays a command by hundreds of periods.
    /// </summary>
    public static Configuration Patient(Configuration configuration) => configuration.With(
        (Key.Overruns, SettingTable.All[(int)Key.Overruns].Max),
        (Key.CommandTimeout, 2000 * configuration.Units.PeriodS));

    /// <summary>Returns the costs from before the drive is enabled until after it is disabled.</summary>
    public static PeriodStatistics Run(BenchStand stand)
    {
        Session session = stand.Session;
        Configuration rig = session.Configuration;
        session.Stream();
        session.Wait(0.05);
        stand.Rig.Meter.Reset();
        for (int round = 0; round < Rounds; round++)
        {
            // At this budget every motoring speed, and slow braking, takes the limiter's dearest path.
            double lowW = 0.8 * Math.Pow(rig[Key.MaxCurrent], 2) * rig[Key.Resistance];
            session.SetBudget(round % 2 == 0 ? rig[Key.Budget] : Math.Min(rig[Key.Budget], lowW));
            session.Enable();
            Drive(session, round);
            if (session.ReadState().Fault is var fault and not Fault.None)
            {
                throw new ActuatorException(
                    $"The workload ended in the fault '{Names.Of(fault)}', so its periods are not typical.");
            }

            session.Disable();
        }

        session.Wait(0.02);
        return stand.Rig.Meter;
    }

    // Each round is shifted against the frame of 32 periods, so that each branch of the limiter meets each slot.
    private static void Drive(Session session, int round)
    {
        Configuration rig = session.Configuration;
        Units units = rig.Units;
        double sign = round % 4 < 2 ? 1 : -1;
        double spinUpS = units.NoLoadRadS * rig[Key.Inertia] / units.FullTorqueNm;
        double reachRad = sign * units.NoLoadRadS * spinUpS;
        double busyS = (3 * spinUpS) + (40 * units.PeriodS) + (round * 5 * units.PeriodS);

        session.ArmCapture(round % 3 == 0 ? Trigger.Motion : Trigger.Limiter, 64);
        foreach (double size in new[] { 2, -0.6, 0.1 })
        {
            session.Step(size * reachRad, relative: true);
            Chatter(session, busyS);
        }

        session.Connection.Send(Command.SendCapture, 0, CommandFrame.Pair(0, 64));
        session.Chirp(Math.Abs(reachRad) / 4, 0.01 / units.PeriodS, 0.012 / units.PeriodS, busyS);
        session.Wait(busyS);
        session.Move(reachRad, relative: true);
        Chatter(session, 3 * busyS);
        session.Jog(-sign * 0.9 * units.NoLoadRadS);
        Chatter(session, busyS);
        session.Stop();
        Chatter(session, 2 * busyS);
        session.SetTorque(sign * units.FullTorqueNm);
        session.Wait(spinUpS);
        session.Step(0, relative: true);
        Chatter(session, 2 * busyS);

        double startRad = session.ReadPositionRad(), startS = session.ReadBoardTimeS() - session.NowS;
        for (int i = 0; i < 4; i++)
            session.Follow(startS + session.NowS, startRad + (i * reachRad / 8), 0);
        Chatter(session, rig[Key.StreamTimeout] + (3 * busyS));
        session.Zero();
        session.ClearFault();
    }

    private static void Chatter(Session session, double seconds)
    {
        Configuration rig = session.Configuration;
        byte[] noise = [.. Enumerable.Range(0, 20).Select(i => (byte)(i % 11 == 0 ? Wire.CommandSync : i))];
        Action[] commands =
        [
            () => session.Connection.Require(Command.KeepAlive),
            () => session.Configure(rig.With((Key.Budget, rig[Key.Budget] * 0.99), (Key.PidKp, rig[Key.PidKp] * 0.99))),
            () => session.Read(Register.Flags),
            () => session.Connection.Transport.Write(noise),
            () => session.Connection.Send(
                Command.Grant, 0, CommandFrame.Pair((int)(rig[Key.Budget] * 1000), (int)session.Read(Register.TimeUs) + 50_000)),
            () => session.Connection.Require(Command.GetSetting, (int)Key.Budget),
            () => session.Connection.Require(Command.Hello),
        ];
        int next = (int)(session.Connection.Frames % commands.Length);
        for (double endS = session.NowS + seconds; session.NowS < endS; next++)
        {
            session.Feed();
            commands[next % commands.Length]();
        }

        session.Configure(rig);
    }
}
