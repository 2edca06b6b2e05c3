using System;

namespace Actuator.Hal.Timing;

/// <summary>
/// The HAL's own copy of the mark that <c>actuator timing</c> reads, as the HAL and Control do not know each other.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class StageAttribute(string name) : Attribute
{
    public readonly string Name = name;
}
