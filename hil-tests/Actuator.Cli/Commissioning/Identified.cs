using Actuator.Cli.Shell;
using Actuator.Design.Identification;
using Actuator.Firmware.Settings;
using Actuator.Host;
using static Actuator.Cli.Analysis.Figures;
using static Actuator.Cli.Commissioning.RigFigures;

namespace Actuator.Cli.Commissioning;

/// <summary>What identification found.</summary>
/// <param name="Configured">The settings that it started from.</param>
/// <param name="Reversed">With those settings, the encoder counts against the torque.</param>
/// <param name="Body">Its load is in the direction in which the encoder counted.</param>
/// <param name="Monitored">A current monitor is fitted.</param>
/// <param name="MonitorGain">Measured over commanded current, if that could be told.</param>
internal sealed record Identified(Configuration Configured, bool Reversed, RigidBody Body, bool Monitored, Estimate? MonitorGain)
{
    private string Monitor =>
        !Monitored ? "not-fitted" : MonitorGain is { Value: > 0, RelativeUncertainty: < 0.5 } ? "agrees" : "unknown";

    /// <summary>
    /// The configuration with what was found. A friction that agrees with the configured one leaves that as it is.
    /// </summary>
    public Configuration Describe()
    {
        double Friction(Key key, Estimate found) =>
            found.Admits(Configured[key]) ? Configured[key] : Significant(Math.Max(0, found.Value), 3);
        double uncertainPct = Math.Ceiling(100 * Body.InertiaKgM2.RelativeUncertainty);
        return Configured.WithFound(
            (Key.Inertia, Significant(Body.InertiaKgM2.Value, 4)),
            (Key.Damping, Friction(Key.Damping, Body.DampingNmS)),
            (Key.Coulomb, Friction(Key.Coulomb, Body.CoulombNm)),
            (Key.Delay, Math.Round(Math.Max(0, Body.DelayS.Value), 5)),
            (Key.InertiaTolerance, Math.Max(Configured[Key.InertiaTolerance], uncertainPct)));
    }

    /// <param name="terminal">Gets the table.</param>
    /// <param name="sign">The setting that is to be reversed, if one has to be.</param>
    public void Print(Terminal terminal, Key sign)
    {
        string[] Row(string name, Estimate found, double? configured, double scale = 1) =>
        [
            name, Short(Significant(found.Value * scale, 4)), Short(Significant(found.Uncertainty * scale, 2)),
            Short(configured * scale, "-"),
        ];
        terminal.Table(
            ["Quantity", "Found", "± (95%)", "Configured"],
            [
                Row("Inertia (kg m²)", Body.InertiaKgM2, Configured[Key.Inertia]),
                Row("Viscous friction (Nm s/rad)", NotNegative(Body.DampingNmS), Configured[Key.Damping]),
                Row("Coulomb friction (Nm)", NotNegative(Body.CoulombNm), Configured[Key.Coulomb]),
                Row("Load, against positive (Nm)", Load(sign), null),
                Row("Loop delay (ms)", Body.DelayS, Configured[Key.Delay], 1000),
            ]);
        terminal.Line(Reversed
            ? "Direction: REVERSED. The encoder counts against the torque, so the loop needs "
                + $"{SettingTable.All[(int)sign].Name} = {Short(-Configured[sign])}. "
                + "Only the pair can be measured: --reverse says which of the two is wrong."
            : "Direction: the encoder counts with the torque. Whether that is your positive direction, only you can see.");
        terminal.Line("Current monitor: " + (Monitor, MonitorGain) switch
        {
            ("agrees", Estimate gain) =>
                $"it has the command's sign, and reads {Fixed(gain.Value, 2)} ± {Fixed(gain.Uncertainty, 2)} of it.",
            ("unknown", _) => "not checked, as it showed too little of these small torques.",
            _ => "not checked, as none is fitted.",
        });
        terminal.Line(
            $"Torque is taken as commanded, at {Short(Configured[Key.TorqueConstant])} Nm/A. If the torque constant or the "
            + "driver's scale is off, inertia, friction and load are all off by that factor.");
    }

    public Dictionary<string, object?> ToJson(Key sign)
    {
        (string Key, Estimate Found)[] estimates =
        [
            ("inertia_kg_m2", Body.InertiaKgM2), ("damping_nm_s", NotNegative(Body.DampingNmS)),
            ("coulomb_nm", NotNegative(Body.CoulombNm)),
            ("load_nm", Load(sign)), ("delay_s", Body.DelayS),
        ];
        double Sign(Key key) => Reversed && key == sign ? -Configured[key] : Configured[key];
        return new(estimates.ToDictionary(pair => pair.Key, pair => (object?)pair.Found.Value))
        {
            ["uncertainty"] = estimates.ToDictionary(pair => pair.Key, pair => pair.Found.Uncertainty),
            ["reversed"] = Reversed,
            ["encoder_sign"] = Sign(Key.EncoderSign),
            ["drive_sign"] = Sign(Key.DriveSign),
            ["current_monitor"] = Monitor,
            ["current_monitor_gain"] = Monitor == "agrees" ? MonitorGain?.Value : null,
            ["unexplained_pct"] = 100 * Body.UnexplainedShare,
        };
    }

    private static Estimate NotNegative(Estimate friction) => friction with { Value = Math.Max(0, friction.Value) };

    private Estimate Load(Key sign) =>
        Reversed && sign == Key.EncoderSign ? Body.LoadNm with { Value = -Body.LoadNm.Value } : Body.LoadNm;
}
