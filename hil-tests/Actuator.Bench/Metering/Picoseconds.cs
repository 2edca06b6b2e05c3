namespace Actuator.Bench.Metering;

/// <summary>Simulated time is a whole number of picoseconds, which is exact and lasts for 106 days.</summary>
internal static class Picoseconds
{
    public const long Microsecond = 1_000_000;
    public const long Millisecond = 1000 * Microsecond;
    public const long Second = 1000 * Millisecond;
    public const long Never = long.MaxValue;

    public static double ToSeconds(long picoseconds) => picoseconds / (double)Second;

    public static long FromSeconds(double seconds)
    {
        const double LongestS = 1e6;
        return seconds is >= 0 and <= LongestS
            ? (long)Math.Round(seconds * Second)
            : throw new ArgumentOutOfRangeException(nameof(seconds), seconds, "A time must be from 0 to a million seconds.");
    }
}
