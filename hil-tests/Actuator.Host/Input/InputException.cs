namespace Actuator.Host;

/// <summary>A file, option or value was refused. The message names it and says how to mend it.</summary>
/// <param name="message">What is wrong, where, and the mend.</param>
/// <param name="cause">The failure underneath, if any.</param>
public sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
