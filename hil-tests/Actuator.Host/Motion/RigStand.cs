using Actuator.Control;
using Actuator.Firmware;
using Actuator.Firmware.Protocol;

namespace Actuator.Host;

/// <summary>
/// A real rig, seen through the board's full-rate capture where that covers a run, and through telemetry elsewhere.
/// </summary>
internal sealed class RigStand : Stand
{
    // The capture freezes this long after a fault, at the most.
    private const int FreezePeriods = Capture.Size / 2;

    private readonly Action<string> _warn;
    private double _lostS;

    private RigStand(Session session, Action<string> warn)
        : base(session) => (SettingsToLeave, _warn) = (session.Configuration, warn);

    /// <summary>
    /// What the board is set back to at the end, unless settings were saved, so that a run's options do not leak.
    /// </summary>
    public Configuration SettingsToLeave { get; set; }

    public override string Provenance =>
        $"From the board on {Session.Connection.Transport.Name}. "
        + "Measured by its encoder: position, and so settling, overshoot, gain and phase. Estimated: velocity by its observer, "
        + "torque as commanded, and power from those two and the motor's settings, without the driver's losses."
        + (_lostS > 0 ? FormattableString.Invariant($" {_lostS * 1000:F0} ms of telemetry were lost, and may hide a peak.") : "");

    /// <summary>Puts the settings in force until the stand is disposed of. The stand then owns the session.</summary>
    public static RigStand Take(Session session, Configuration wanted, Action<string> warn)
    {
        var stand = new RigStand(session, warn);
        session.Configure(wanted);
        return stand;
    }

    /// <summary>Fetching the capture takes seconds, so a jog, a torque or a stream is stopped when its time is up.</summary>
    public override Trace Record(Manoeuvre manoeuvre, Action<double>? progress = null, CancellationToken cancel = default)
    {
        cancel.ThrowIfCancellationRequested();
        List<Sample> streamed = [];
        void Keep(ReadOnlySpan<Sample> samples, TelemetryDecoder _) => streamed.AddRange(samples);
        Session.Telemetry += Keep;
        try
        {
            if (Hold(cancel) is null)
                return new Trace([], ReadFault());
            double periodS = Session.Configuration.Units.PeriodS;
            Session.WaitUntil(Session.ReadBoardTimeS(), cancel: cancel);
            double originRad = streamed[^1].ReferenceRad;
            Session.ArmCapture(Trigger.Motion, (int)Math.Min(Capture.MostAfterTrigger, (manoeuvre.Seconds / periodS) + 2));
            double startS = manoeuvre.Start(Session), endS = startS + manoeuvre.Seconds;
            Session.Run(startS, manoeuvre.Seconds, progress, cancel);
            // Telemetry usually knows the mode already, which saves a round trip while the shaft goes on.
            if (IsEndless(Session.Status.Mode) || IsEndless(Session.ReadState().Mode))
                Session.TryStop();
            Session.RefuseIfRestarted();
            Session.WaitUntil(Session.ReadBoardTimeS(), cancel);

            List<Sample> samples = Merge(streamed, FetchCapture(startS, cancel), startS - (periodS / 2), endS + (periodS / 2));
            _lostS += LostS(samples, Wire.FramePeriods * periodS);
            return new Trace([.. samples.Select(sample => ToPoint(sample, startS, originRad, manoeuvre))], ReadFault());
        }
        finally
        {
            Session.Telemetry -= Keep;
        }
    }

    public override void Dispose()
    {
        try
        {
            SettingsToLeave = Session.Saved ?? SettingsToLeave;
            if (Session.Differences(SettingsToLeave).Length > 0)
            {
                Session.Disable();
                Session.Configure(SettingsToLeave);
            }
        }
        catch (ActuatorException failure)
        {
            _warn($"this run's settings stay on the board until it restarts. {failure.Message}");
        }
        finally
        {
            base.Dispose();
        }
    }

    private static bool IsEndless(Mode mode) => mode is Mode.Velocity or Mode.Torque or Mode.Stream;

    private static List<Sample> Merge(List<Sample> streamed, IReadOnlyList<Sample> captured, double fromS, double toS)
    {
        const double SameS = 1e-6;
        IEnumerable<Sample> all = captured.Count == 0 ? streamed : streamed
            .Where(sample => sample.TimeS < captured[0].TimeS - SameS || sample.TimeS > captured[^1].TimeS + SameS)
            .Concat(captured);
        return [.. all.Where(sample => sample.TimeS >= fromS && sample.TimeS <= toS).OrderBy(sample => sample.TimeS)];
    }

    private static double LostS(List<Sample> samples, double frameS) =>
        samples.Zip(samples.Skip(1), (before, after) => after.TimeS - before.TimeS).Where(gapS => gapS > frameS / 2).Sum();

    private static TracePoint ToPoint(Sample sample, double startS, double originRad, Manoeuvre manoeuvre)
    {
        double timeS = Math.Max(0, Math.Round(sample.TimeS - startS, 6));
        return new TracePoint(
            timeS, manoeuvre.ReferenceRad(timeS), sample.PositionRad - originRad, sample.VelocityRadS, sample.TorqueNm,
            SupplyPowerW: sample.PowerW, MotorPowerW: sample.PowerW);
    }

    private IReadOnlyList<Sample> FetchCapture(double sinceS, CancellationToken cancel)
    {
        double giveUpS = Session.Status.TimeS + (FreezePeriods * Session.Configuration.Units.PeriodS);
        while (!Session.IsCaptureFrozen())
        {
            if (Session.Status.TimeS > giveUpS)
                return [];
            Session.WaitUntil(Session.Status.TimeS + 0.01, cancel: cancel);
        }

        return Session.ReadCaptureSince(sinceS, cancel).Samples;
    }
}
