namespace Actuator.Host.Recordings;

internal delegate T Getter<T>(in Reading reading);

/// <summary>A value of a reading, which is a number or a word.</summary>
/// <param name="Name">In CSV and JSON.</param>
/// <param name="Basis">Whether it is measured, estimated, commanded or merely reported.</param>
/// <param name="Number">Gives null while it is unknown.</param>
/// <param name="Word">Never holds a comma or a quote.</param>
internal sealed record Column(string Name, string Basis, Getter<double?>? Number, Getter<string>? Word = null);

/// <summary>The one list from which CSV columns and JSON keys follow. Add only at the end.</summary>
internal static class Columns
{
    private const string Measured = "measured", Estimated = "estimated", Commanded = "commanded", Status = "status";

    public static readonly Column[] All =
    [
        new("time_s", Measured, (in r) => r.Sample.TimeS),
        new("reference_rad", Commanded, (in r) => Rounded(r.Sample.ReferenceRad, 10)),
        new("position_rad", Measured, (in r) => Rounded(r.Sample.PositionRad, 10)),
        new("velocity_rad_s", Estimated, (in r) => Rounded(r.Sample.VelocityRadS, 7)),
        new("torque_nm", Commanded, (in r) => Rounded(r.Sample.TorqueNm, 7)),
        new("power_w", Estimated, (in r) => Rounded(r.Sample.PowerW, 5)),
        new("budget_w", Commanded, (in r) => r.Gauges.BudgetW),
        new("limiter", Status, null, (in r) => Names.OfLimiters(r.Sample.Limiters)),
        new("state", Status, null, (in r) => Word(r.State)),
        new("mode", Status, null, (in r) => Word(r.Mode)),
        new("fault", Status, null, (in r) => Word(r.Fault)),
        new("gap", Status, null, (in r) => Word(r.Gap)),
        new("segment", Status, (in r) => r.Segment),
        new("measured_torque_nm", Measured, (in r) => Rounded(r.Gauges.MeasuredTorqueNm, 7)),
        new("bus_v", Measured, (in r) => r.Gauges.BusV),
        new("load_nm", Estimated, (in r) => Rounded(r.Gauges.LoadNm, 7)),
        new("winding_c", Estimated, (in r) => r.Gauges.WindingC),
        new("busy_us", Measured, (in r) => r.Gauges.BusyUs),
        new("overruns", Status, (in r) => r.Gauges.Overruns),
        new("lost_frames", Status, (in r) => r.Losses.Frames),
        new("bad_bytes", Status, (in r) => r.Losses.BadBytes),
        new("link_losses", Status, (in r) => r.Losses.Links),
    ];

    /// <summary>Those that a full-rate capture has.</summary>
    public static readonly Column[] OfCapture = [.. All[..6], .. All.Where(column => column.Name is "limiter" or "gap")];

    /// <summary>As <see cref="Names.Of"/>, but allocating nothing.</summary>
    public static string Word<T>(T code)
        where T : struct, Enum => Words<T>.Known.GetValueOrDefault(code) ?? Names.Of(code);

    // Far finer than the wire. Adding zero turns -0 into 0.
    private static double? Rounded(double? value, int decimals) =>
        value is double known ? Math.Round(known, decimals) + 0.0 : null;

    private static class Words<T>
        where T : struct, Enum
    {
        public static readonly Dictionary<T, string> Known = Enum.GetValues<T>().ToDictionary(code => code, Names.Of);
    }
}
