namespace Actuator.Cli.Monitoring;

/// <summary>A value's recent history as a row of bars, each the largest value of its slice of time. A gap stays blank.</summary>
internal sealed class Sparkline
{
    public const double SliceS = 0.125;
    public const int MostSlices = 240;

    private const string Bars = "▁▂▃▄▅▆▇█";

    private readonly (long Slice, double Value)[] _slices = [.. Enumerable.Repeat((-1L, 0.0), MostSlices)];
    private long _newest;

    public void Add(double timeS, double value)
    {
        _newest = (long)(timeS / SliceS);
        ref (long Slice, double Value) kept = ref _slices[_newest % MostSlices];
        if (kept.Slice != _newest || Math.Abs(value) > Math.Abs(kept.Value))
            kept = (_newest, value);
    }

    /// <summary>The highest of the last slices.</summary>
    public double? Peak(int slices) => Last(slices).Max();

    /// <summary>Scaled to what it shows, but to no less than <paramref name="leastSpan"/>, so that noise stays small.</summary>
    public string Draw(int width, double leastSpan)
    {
        double?[] values = [.. Last(width)];
        double low = values.Min() ?? 0, span = Math.Max((values.Max() ?? 0) - low, leastSpan);
        return string.Concat(values.Select(value => value is double v ? Bars[(int)Math.Round((v - low) / span * 7)] : ' '));
    }

    private IEnumerable<double?> Last(int count)
    {
        for (long slice = _newest - count + 1; slice <= _newest; slice++)
            yield return slice >= 0 && _slices[slice % MostSlices] is var kept && kept.Slice == slice ? kept.Value : null;
    }
}
