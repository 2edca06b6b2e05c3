using System;

namespace Actuator.Virtual;

/// <summary>Names the nanoFramework assembly that holds the real type.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Struct | AttributeTargets.Enum)]
internal sealed class StandsForAttribute(string assembly) : Attribute
{
    public string Assembly { get; } = assembly;
}
