using Actuator.Firmware.Supervision;

namespace Actuator.Host;

/// <summary>A motion to record.</summary>
/// <param name="Start">Commands it, and returns the board's time at which it starts.</param>
/// <param name="ReferenceRad">The reference at a time from the start, counted from where the shaft was held.</param>
/// <param name="Seconds">How long to record.</param>
internal sealed record Manoeuvre(Func<Session, double> Start, Func<double, double> ReferenceRad, double Seconds)
{
    public static Manoeuvre Step(double rad, double seconds) =>
        new(session => session.Step(rad, relative: true), _ => rad, seconds);

    public static Manoeuvre Chirp(ChirpShape shape) =>
        new(session => session.Chirp(shape.AmplitudeRad, shape.FromHz, shape.ToHz, shape.Seconds), shape.ReferenceRad,
            shape.Seconds);
}

/// <summary>An actuator on test, and a way of seeing what it does: the bench's true values, or a real rig's telemetry.</summary>
internal abstract class Stand(Session session) : IDisposable
{
    private const double HoldS = 0.1;
    private const double LongestHoldS = 8;

    public Session Session => session;

    /// <summary>A sentence for tables and reports that says which figures are simulated, measured or estimated.</summary>
    public abstract string Provenance { get; }

    /// <summary>
    /// Enables the drive if need be, runs the manoeuvre, and leaves the drive on. A fault is a result, not an error.
    /// </summary>
    /// <param name="manoeuvre">What to do.</param>
    /// <param name="progress">Told the share that is done.</param>
    /// <param name="cancel">Ends the run early.</param>
    public abstract Trace Record(Manoeuvre manoeuvre, Action<double>? progress = null, CancellationToken cancel = default);

    public virtual void Dispose() => session.Dispose();

    /// <summary>
    /// Enables, and waits for the integrator to take up any load. Returns the error that is left, or null after a fault.
    /// </summary>
    protected double? Hold(CancellationToken cancel)
    {
        double errorRad = 0;
        void Watch(ReadOnlySpan<Sample> samples, TelemetryDecoder _) =>
            errorRad = samples[^1].ReferenceRad - samples[^1].PositionRad;
        session.Stream();
        if (!session.TryEnable())
            return null;
        session.Telemetry += Watch;
        try
        {
            double closeRad = 2.5 / session.Configuration.Units.CountsPerRad;
            double endS = session.NowS + LongestHoldS;
            do
            {
                session.Wait(HoldS, cancel: cancel);
            }
            while (Math.Abs(errorRad) > closeRad && session.NowS < endS && session.Status.Fault == Fault.None);
            return ReadFault() is not null ? null : Math.Abs(errorRad) > closeRad ? errorRad : 0;
        }
        finally
        {
            session.Telemetry -= Watch;
        }
    }

    protected void Wait(double seconds, Action<double>? progress, CancellationToken cancel)
    {
        double startS = session.NowS;
        for (double doneS = 0; doneS < seconds - 1e-9; doneS = session.NowS - startS)
        {
            progress?.Invoke(doneS / seconds);
            session.Wait(Math.Min(0.5, seconds - doneS), cancel: cancel);
        }
    }

    protected string? ReadFault() => session.ReadState().Fault is var fault and not Fault.None ? Names.Of(fault) : null;
}
