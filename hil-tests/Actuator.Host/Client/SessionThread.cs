using System.Threading.Channels;

namespace Actuator.Host;

/// <summary>Owns a session: runs jobs on it in order, and between them reads telemetry and feeds the command timeout.</summary>
internal sealed class SessionThread
{
    private const double IdleS = 0.002;

    private readonly Session _session;
    private readonly Channel<Action> _jobs = Channel.CreateUnbounded<Action>();
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile bool _stopping;
    private volatile Exception? _failure;

    public SessionThread(Session session)
    {
        _session = session;
        new Thread(Serve) { IsBackground = true, Name = "Actuator link" }.Start();
    }

    /// <summary>Completes, never with an error, once the session is disposed of.</summary>
    public Task Ended => _ended.Task;

    /// <summary>What ended the session, if it was not <see cref="StopAsync"/>.</summary>
    public Exception? Failure => _failure;

    /// <summary>The token withdraws a job only until it starts, so a cancelled command was never sent.</summary>
    public Task<T> RunAsync<T>(Func<Session, T> job, CancellationToken cancel)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        void Run()
        {
            try
            {
                if (_stopping)
                    result.SetException(Closed());
                else if (cancel.IsCancellationRequested)
                    result.SetCanceled(cancel);
                else
                    result.SetResult(job(_session));
            }
            catch (Exception failure)
            {
                result.SetException(failure);
            }
        }

        return _jobs.Writer.TryWrite(Run) ? result.Task : Task.FromException<T>(Closed());
    }

    /// <summary>Fails the jobs that have not started, turns the drive off and closes the port.</summary>
    public Task StopAsync()
    {
        _stopping = true;
        return Ended;
    }

    private Exception Closed() =>
        _failure is { } cause ? new ActuatorException(cause.Message, cause) : new ObjectDisposedException(nameof(ActuatorClient));

    private void Serve()
    {
        try
        {
            while (!_stopping)
            {
                _session.Feed();
                if (_jobs.Reader.TryRead(out Action? job))
                    job();
                else
                    _session.Wait(IdleS);
            }
        }
        catch (Exception failure)
        {
            _failure = failure;
        }

        _stopping = true;
        _session.Dispose();
        _jobs.Writer.Complete();
        while (_jobs.Reader.TryRead(out Action? job))
            job();
        _ended.SetResult();
    }
}
