namespace Actuator.Bench.Metering;

/// <summary>What one step of a program costs on nanoCLR.</summary>
/// <param name="Instructions">Machine instructions that the interpreter executes.</param>
/// <param name="Allocations">Objects made on the managed heap.</param>
/// <param name="Bytes">Their size.</param>
/// <param name="Unpriced">Names the step if nothing like it was measured, so that its cost is only a placeholder.</param>
internal readonly record struct Price(int Instructions, int Allocations = 0, int Bytes = 0, string? Unpriced = null)
{
    /// <summary>A header block and one field, at 12 bytes each.</summary>
    public const int SmallObjectBytes = 24;

    private const int PlaceholderInstructions = 1500;

    public static implicit operator Price(int instructions) => new(instructions);

    public static Price Allocating(int instructions, int objects = 1) => new(instructions, objects, objects * SmallObjectBytes);

    public static Price Unknown(string name) => new(PlaceholderInstructions, Unpriced: name);
}
