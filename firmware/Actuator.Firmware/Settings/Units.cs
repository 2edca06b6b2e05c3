using Actuator.Control;

namespace Actuator.Firmware.Settings;

/// <summary>What the firmware's formats are worth in SI units. The host converts with the same figures.</summary>
public sealed class Units
{
    public const double Turn = 6.283185307179586;

    /// <summary>The largest position, in counts. Differences of two then fit in Q16.</summary>
    public const long MaxCounts = 1L << 44;

    public readonly int PeriodUs;
    public readonly double PeriodS;
    public readonly double CountsPerRad;
    public readonly double FullTorqueNm;
    public readonly double NoLoadRadS;
    public readonly double FullPowerW;

    /// <summary>The no-load speed in counts per period.</summary>
    public readonly double NoLoadCounts;

    /// <summary>The acceleration at full torque, in counts per period squared.</summary>
    public readonly double AccelerationCounts;

    public Units(SettingValues values)
    {
        PeriodUs = (int)((1e6 / values[Key.RateHz]) + 0.5);
        PeriodS = PeriodUs * 1e-6;
        CountsPerRad = values[Key.CountsPerTurn] / Turn;
        FullTorqueNm = values[Key.MaxCurrent] * values[Key.TorqueConstant];
        NoLoadRadS = values[Key.SupplyVolts] / values[Key.TorqueConstant];
        FullPowerW = values[Key.MaxCurrent] * values[Key.SupplyVolts];
        NoLoadCounts = NoLoadRadS * CountsPerRad * PeriodS;
        AccelerationCounts = FullTorqueNm / values[Key.Inertia] * CountsPerRad * PeriodS * PeriodS;
    }

    /// <summary>A position in Q16 counts, held within <see cref="MaxCounts"/>.</summary>
    public long Position(double rad) => (long)(Real.Clamp(rad * CountsPerRad, -MaxCounts, MaxCounts) * (1 << Scale.CountShift));
}
