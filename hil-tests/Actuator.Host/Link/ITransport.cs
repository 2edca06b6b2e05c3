namespace Actuator.Host;

/// <summary>Bytes to and from a board, and the time in which they travel: real on a port, simulated on the bench.</summary>
internal interface ITransport : IDisposable
{
    string Name { get; }

    double NowS { get; }

    void Write(ReadOnlySpan<byte> bytes);

    /// <summary>Waits for bytes, and returns how many came: 0 if the time ran out.</summary>
    /// <exception cref="ActuatorException">The connection is lost.</exception>
    int Read(Span<byte> buffer, double timeoutS);
}
