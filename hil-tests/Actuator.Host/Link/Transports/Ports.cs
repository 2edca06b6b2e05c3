namespace Actuator.Host;

/// <summary>Opens what <c>--port</c> names: a serial port, or <c>tcp://HOST:PORT</c>.</summary>
internal static class Ports
{
    public const int DefaultBaud = 921600;

    /// <exception cref="InputException">The name can be no port.</exception>
    /// <exception cref="ActuatorException">The port is missing, busy or forbidden, which may pass.</exception>
    public static ITransport Open(string port, int baud = DefaultBaud)
    {
        if (string.IsNullOrWhiteSpace(port) || port.Any(char.IsControl))
        {
            throw new InputException(
                "The port's name is blank or garbled. Give one such as /dev/ttyUSB0, COM3 or tcp://127.0.0.1:5000.");
        }
        if (!port.Contains("://", StringComparison.Ordinal) && !port.StartsWith("tcp:", StringComparison.OrdinalIgnoreCase))
            return SerialTransport.Open(port, baud);
        return Uri.TryCreate(port, UriKind.Absolute, out Uri? uri)
            && uri is { Scheme: "tcp", Port: > 0, Host.Length: > 0, PathAndQuery: "/", UserInfo: "", Fragment: "" }
            ? TcpTransport.Open(port, uri.IdnHost, uri.Port)
            : throw new InputException(
                $"'{port}' is no port. Write tcp://HOST:PORT, as in tcp://127.0.0.1:5000, or a serial port's name.");
    }
}
