namespace Actuator.Control.Limits;

/// <summary>
/// What cut the torque, as bits. A "command" is a torque shifted left by <see cref="Shift"/> with these bits below it:
/// one integer is cheaper to return, store and accumulate than two.
/// </summary>
public static class Limiter
{
    public const int None = 0;
    public const int Torque = 1;
    public const int Power = 2;
    public const int Voltage = 4;
    public const int Regeneration = 8;
    public const int Thermal = 16;

    /// <summary>Not a limiter: marks where the loop skipped periods.</summary>
    public const int Gap = 128;

    public const int Shift = 8;
    public const int Mask = (1 << Shift) - 1;
}
