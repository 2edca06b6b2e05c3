namespace Actuator.Control.Loop;

/// <summary>The last periods' values, which the loop writes directly.</summary>
public sealed class Ring
{
    public const int Size = 1024;

    public readonly long[] Positions = new long[Size];
    public readonly long[] References = new long[Size];
    public readonly int[] Speeds = new int[Size];
    public readonly int[] Commands = new int[Size];

    /// <summary>While this is set the loop writes over one place, which is then no part of the record.</summary>
    public bool Frozen;

    /// <summary>Where the loop was writing when it last took note of <see cref="Frozen"/>.</summary>
    public int Index;
}
