namespace Actuator.Design.Clf;

internal sealed record Waypoint(double TimeS, double[] Value);

/// <summary>Minimum-jerk moves from rest at each waypoint to rest at the next. One waypoint alone is a set-point.</summary>
/// <param name="waypoints">In rising order of time.</param>
internal sealed class OutputPath(params Waypoint[] waypoints)
{
    public double[] End => waypoints[^1].Value;

    public bool Moves => waypoints.Length > 1;

    public (double Value, double Rate, double Acceleration) At(double timeS, int output)
    {
        int next = 0;
        for (int end = waypoints.Length; next < end;)
        {
            int middle = (next + end) / 2;
            (next, end) = waypoints[middle].TimeS <= timeS ? (middle + 1, end) : (next, middle);
        }
        if (next == 0 || next == waypoints.Length)
            return (waypoints[Math.Max(0, next - 1)].Value[output], 0, 0);

        (Waypoint from, Waypoint to) = (waypoints[next - 1], waypoints[next]);
        double seconds = to.TimeS - from.TimeS, done = (timeS - from.TimeS) / seconds, left = 1 - done;
        double move = to.Value[output] - from.Value[output];
        return (
            from.Value[output] + (move * done * done * done * (10 - (15 * done) + (6 * done * done))),
            move * 30 * done * done * left * left / seconds,
            move * 60 * done * left * (left - done) / (seconds * seconds));
    }
}
