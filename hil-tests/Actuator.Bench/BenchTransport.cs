using Actuator.Host;

namespace Actuator.Bench;

/// <summary>The virtual board's serial cable. Waiting for bytes is what makes simulated time pass.</summary>
internal sealed class BenchTransport(VirtualRig rig) : ITransport
{
    public string Name => "bench";

    public double NowS => rig.Now;

    public void Write(ReadOnlySpan<byte> bytes) => rig.HostWrite(bytes);

    public int Read(Span<byte> buffer, double timeoutS) =>
        rig.AdvanceUntilBytes(Math.Max(timeoutS, 0)) ? rig.HostRead(buffer) : 0;

    // The rig outlives a connection to it, as a board does.
    public void Dispose()
    {
    }
}
