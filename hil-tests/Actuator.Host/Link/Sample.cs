using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Firmware.Supervision;

namespace Actuator.Host;

/// <summary>
/// One sample of telemetry or capture, in SI units. The position is measured; velocity and power are the board's estimates.
/// </summary>
/// <param name="TimeS">The board's clock, unwrapped.</param>
/// <param name="PositionRad">From the encoder.</param>
/// <param name="ReferenceRad">Where the shaft should be.</param>
/// <param name="VelocityRadS">From the observer.</param>
/// <param name="TorqueNm">As commanded.</param>
/// <param name="PowerW">In telemetry, the peak since the sample before.</param>
/// <param name="Limiters">The bits of <see cref="Limiter"/> that acted since the sample before.</param>
internal readonly record struct Sample(
    double TimeS, double PositionRad, double ReferenceRad, double VelocityRadS, double TorqueNm, double PowerW, int Limiters)
{
    /// <summary>The loop skipped periods before this sample, so it and the rest of its frame are later than they say.</summary>
    public bool AfterPause => (Limiters & Limiter.Gap) != 0;
}

/// <summary>The board's state at the start of a telemetry frame. Each frame refreshes one of the gauges.</summary>
internal sealed class BoardStatus(Units units)
{
    private readonly int?[] _gauges = new int?[16];

    public double TimeS { get; set; }

    public State State { get; set; }

    public Fault Fault { get; set; }

    public Mode Mode { get; set; }

    public double? BudgetW => this[Register.BudgetCentiwatts] / 100.0;

    /// <summary>Null if the bus is not sensed.</summary>
    public double? BusV => this[Register.BusMillivolts] is > 0 and int millivolts ? millivolts / 1000.0 : null;

    public double? WindingC => this[Register.WindingCentidegrees] / 100.0;

    public double? MeasuredTorqueNm => this[Register.MotorCurrent] * units.FullTorqueNm / Scale.Unit;

    public double? LoadNm => this[Register.Load] * units.FullTorqueNm / Scale.Unit;

    /// <summary>The register's last value, or null until a frame has carried it.</summary>
    public int? this[Register register]
    {
        get => _gauges[(int)register];
        set => _gauges[(int)register] = value;
    }
}
