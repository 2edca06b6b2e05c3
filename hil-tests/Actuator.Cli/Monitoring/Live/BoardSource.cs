using System.Diagnostics;
using Actuator.Host;

namespace Actuator.Cli.Monitoring;

/// <summary>A way to reach a board again and again, with a clock that runs on between connections.</summary>
internal interface IBoardSource : IDisposable
{
    bool Simulated { get; }

    double NowS { get; }

    ITransport Open();

    void Idle(double seconds);
}

internal sealed class PortSource(Func<ITransport> open) : IBoardSource
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public bool Simulated => false;

    public double NowS => _clock.Elapsed.TotalSeconds;

    public ITransport Open() => new DeadOnceLost(open());

    public void Idle(double seconds) => Thread.Sleep(TimeSpan.FromSeconds(seconds));

    public void Dispose()
    {
    }

    // A session that closes tries to disable the drive. On Unix, SerialPort would queue that for a device that has gone, and
    // then wait for ever to flush it.
    private sealed class DeadOnceLost(ITransport port) : ITransport
    {
        private ActuatorException? _loss;

        public string Name => port.Name;

        public double NowS => port.NowS;

        public void Write(ReadOnlySpan<byte> bytes)
        {
            if (_loss is not null)
                throw new ActuatorException(_loss.Message, _loss);
            port.Write(bytes);
        }

        public int Read(Span<byte> buffer, double timeoutS)
        {
            try
            {
                return _loss is null ? port.Read(buffer, timeoutS) : throw new ActuatorException(_loss.Message, _loss);
            }
            catch (ActuatorException loss)
            {
                _loss = loss;
                throw;
            }
        }

        public void Dispose() => port.Dispose();
    }
}
