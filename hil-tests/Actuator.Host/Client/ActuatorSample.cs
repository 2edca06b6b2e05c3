namespace Actuator.Host;

/// <summary>One sample of telemetry, at the output shaft. There is one for every four periods of the loop.</summary>
public readonly record struct ActuatorSample
{
    private readonly Sample _sample;

    internal ActuatorSample(Sample sample) => _sample = sample;

    /// <summary>The board's clock. A lost sample shows as a longer step.</summary>
    public double TimeS => _sample.TimeS;

    /// <summary>Measured by the encoder.</summary>
    public double PositionRad => _sample.PositionRad;

    /// <summary>Where the shaft should be.</summary>
    public double ReferenceRad => _sample.ReferenceRad;

    /// <summary>Estimated by the board's observer.</summary>
    public double VelocityRadS => _sample.VelocityRadS;

    /// <summary>As commanded.</summary>
    public double TorqueNm => _sample.TorqueNm;

    /// <summary>The estimated peak since the sample before.</summary>
    public double PowerW => _sample.PowerW;

    /// <summary>What cut the torque since the sample before: <c>none</c>, <c>power</c>, <c>torque+power</c> and so on.</summary>
    public string Limiter => Names.OfLimiters(_sample.Limiters);
}
