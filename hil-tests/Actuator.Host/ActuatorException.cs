namespace Actuator.Host;

/// <summary>The board did not answer or refused a command, or a run could not finish.</summary>
/// <param name="message">What happened and the likely cause.</param>
/// <param name="cause">The failure underneath, if any.</param>
public sealed class ActuatorException(string message, Exception? cause = null) : Exception(message, cause);
