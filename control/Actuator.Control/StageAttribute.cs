using System;

namespace Actuator.Control;

/// <summary>Names the row of <c>actuator timing</c> that a method and its callees count towards.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class StageAttribute(string name) : Attribute
{
    public readonly string Name = name;
}
