using System.Runtime.CompilerServices;
using System.Threading.Channels;
using Actuator.Firmware.Settings;

namespace Actuator.Host;

/// <summary>
/// One actuator, in SI units at its output shaft. While the drive is on, the client feeds the board's command timeout by itself;
/// disposing of it turns the drive off. Any thread may call it, and commands go out in the order of the calls.
/// A refusal, a fault or a lost link throws <see cref="ActuatorException"/>, and a bad value <see cref="InputException"/>.
/// </summary>
public sealed class ActuatorClient : IAsyncDisposable, IDisposable
{
    private const int QueuedSamples = 8192;
    private const int PollMs = 20;

    private readonly SessionThread _link;

    // Counts the commands that replace a motion. Only the link's thread touches it.
    private long _motions;

    internal ActuatorClient(Session session) => _link = new SessionThread(session);

    /// <summary>Opens the port and reads the board's settings. Nothing moves until <see cref="EnableAsync"/>.</summary>
    /// <param name="port">Such as <c>/dev/ttyUSB0</c>, <c>COM3</c> or <c>tcp://127.0.0.1:5000</c>.</param>
    /// <param name="baud">The board's <c>serial.baud</c>.</param>
    /// <param name="cancel">Takes effect before and after the greeting, which gives up by itself within seconds.</param>
    public static async Task<ActuatorClient> ConnectAsync(
        string port, int baud = Ports.DefaultBaud, CancellationToken cancel = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(baud);
        Session session = await Task.Run(() => Session.Open(Ports.Open(port, baud)), cancel).ConfigureAwait(false);
        if (cancel.IsCancellationRequested)
        {
            session.Dispose();
            throw new OperationCanceledException(cancel);
        }

        return new ActuatorClient(session);
    }

    /// <summary>Turns the drive on, to hold the shaft where it is.</summary>
    public Task EnableAsync(CancellationToken cancel = default) => Do(session => session.Enable(), cancel);

    /// <summary>Turns the drive off at once. The shaft coasts, and a load falls.</summary>
    public Task DisableAsync(CancellationToken cancel = default) => Do(session => session.Disable(), cancel);

    /// <summary>Clears a latched fault. The drive stays off.</summary>
    public Task ClearFaultAsync(CancellationToken cancel = default) => Do(session => session.ClearFault(), cancel);

    /// <summary>
    /// Moves within the speed and acceleration limits, and completes when the profile ends. Cancelling stops it.
    /// </summary>
    public Task MoveToAsync(double positionRad, CancellationToken cancel = default) =>
        Finish(session => session.Move(positionRad), cancel);

    /// <summary>As <see cref="MoveToAsync"/>, by a distance from the present target.</summary>
    public Task MoveByAsync(double distanceRad, CancellationToken cancel = default) =>
        Finish(session => session.Move(distanceRad, relative: true), cancel);

    /// <summary>Finds the home switch and sets the position there. Cancelling stops it.</summary>
    public Task HomeAsync(CancellationToken cancel = default) => Finish(session => session.Home(), cancel);

    /// <summary>Slows down within the acceleration limit, and completes when the shaft is held.</summary>
    public Task StopAsync(CancellationToken cancel = default) => Finish(session => session.Stop(), cancel);

    /// <summary>
    /// Changes the target at once, for the fastest move that the power budget allows. It does not wait for the shaft.
    /// </summary>
    public Task StepToAsync(double positionRad, CancellationToken cancel = default) =>
        Start(session => session.Step(positionRad), cancel);

    /// <summary>Starts to turn at a steady velocity, until the next command.</summary>
    public Task JogAsync(double velocityRadS, CancellationToken cancel = default) =>
        Start(session => session.Jog(velocityRadS), cancel);

    /// <summary>Starts to apply a torque, within the power budget, until the next command.</summary>
    public Task SetTorqueAsync(double torqueNm, CancellationToken cancel = default) =>
        Start(session => session.SetTorque(torqueNm), cancel);

    /// <summary>Calls the shaft's present place this position, without moving it.</summary>
    public Task ZeroAsync(double positionRad = 0, CancellationToken cancel = default) =>
        Do(session => session.Zero(positionRad), cancel);

    /// <summary>Asks the board for its state and position.</summary>
    public Task<ActuatorStatus> ReadStatusAsync(CancellationToken cancel = default) =>
        _link.RunAsync(ActuatorStatus.Read, cancel);

    /// <summary>Every setting by its dotted key, as a file would hold it: a <c>double</c>, an <c>int</c> or a word.</summary>
    public Task<IReadOnlyDictionary<string, object>> ReadSettingsAsync(CancellationToken cancel = default) =>
        _link.RunAsync<IReadOnlyDictionary<string, object>>(
            session => SettingTable.All.ToDictionary(row => row.Name, row => session.Configuration.Written(row.Key)), cancel);

    /// <summary>Changes one setting, such as <c>power.budget_w</c>, until the board restarts.</summary>
    public Task SetAsync(string key, double value, CancellationToken cancel = default) =>
        SetAsync([FormattableString.Invariant($"{key}={value:R}")], cancel);

    /// <summary>
    /// Changes settings together or not at all. Each is written <c>KEY=VALUE</c>, as in <c>power.limit=exact</c>.
    /// </summary>
    public Task SetAsync(IEnumerable<string> assignments, CancellationToken cancel = default)
    {
        string[] changes = [.. assignments];
        return Do(session => session.Configure(session.Configuration.With(nameof(SetAsync), changes)), cancel);
    }

    /// <summary>Makes the board start with its present settings. The drive must be off.</summary>
    public Task SaveSettingsAsync(CancellationToken cancel = default) => Do(session => session.SaveSettings(), cancel);

    /// <summary>Streams samples until the client is disposed of. A reader that falls 8,192 behind loses the oldest.</summary>
    public async IAsyncEnumerable<ActuatorSample> ReadTelemetryAsync([EnumeratorCancellation] CancellationToken cancel = default)
    {
        var queue = Channel.CreateBounded<ActuatorSample>(
            new BoundedChannelOptions(QueuedSamples) { FullMode = BoundedChannelFullMode.DropOldest });
        void Keep(ReadOnlySpan<Sample> samples, TelemetryDecoder _)
        {
            foreach (Sample sample in samples)
                queue.Writer.TryWrite(new ActuatorSample(sample));
        }

        Session source = await _link.RunAsync(session => { session.Stream(); return session; }, cancel).ConfigureAwait(false);
        using var left = new CancellationTokenSource();
        source.Telemetry += Keep;
        _ = _link.Ended.ContinueWith(
            _ => queue.Writer.TryComplete(_link.Failure), left.Token, TaskContinuationOptions.None, TaskScheduler.Default);
        try
        {
            await foreach (ActuatorSample sample in queue.Reader.ReadAllAsync(cancel).ConfigureAwait(false))
                yield return sample;
        }
        finally
        {
            source.Telemetry -= Keep;
            await left.CancelAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Turns the drive off, if this client turned it on, and closes the port.</summary>
    public ValueTask DisposeAsync() => new(_link.StopAsync());

    /// <inheritdoc cref="DisposeAsync"/>
    public void Dispose() => _link.StopAsync().Wait();

    private Task<bool> Do(Action<Session> command, CancellationToken cancel) =>
        _link.RunAsync(session => { command(session); return true; }, cancel);

    private Task<long> Start(Func<Session, double> motion, CancellationToken cancel) =>
        _link.RunAsync(session => { motion(session); return ++_motions; }, cancel);

    private async Task Finish(Func<Session, double> motion, CancellationToken cancel)
    {
        long number = await Start(motion, cancel).ConfigureAwait(false);
        try
        {
            do
            {
                await Task.Delay(PollMs, cancel).ConfigureAwait(false);
            }
            while (await _link.RunAsync(session => IsUnderWay(session, number), cancel).ConfigureAwait(false));
        }
        catch (OperationCanceledException)
        {
            await Do(session => StopIfLatest(session, number), CancellationToken.None).ConfigureAwait(false);
            throw;
        }
    }

    private void StopIfLatest(Session session, long number)
    {
        if (number == _motions)
            session.TryStop();
    }

    private bool IsUnderWay(Session session, long number)
    {
        bool moving = number == _motions && session.IsMoving();
        string? ending = number != _motions ? "was replaced by a later command" : moving ? null : session.ReadState() switch
        {
            (Firmware.Supervision.State.Enabled, _, _) => null,
            (_, Firmware.Supervision.Fault.None, _) => "ended because the drive went off",
            (_, var fault, _) => $"ended in the fault '{Names.Of(fault)}'",
        };
        return ending is null
            ? moving
            : throw new ActuatorException($"{session.Connection.Transport.Name}: the motion {ending}.");
    }
}
