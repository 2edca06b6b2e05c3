using Actuator.Control.Estimation;

namespace Actuator.Control.Laws;

/// <summary>
/// Asks for all the torque there is until the shaft meets its braking curve, then follows that curve into a stiff linear zone.
/// With d(v) the distance needed to stop, the demand is (kv·(e - d) - v) / d'(v). Working in distance needs no square root.
/// </summary>
public sealed class TimeOptimal(TimeOptimalGains gains, MotionModel model)
{
    private readonly long _acceleration = model.Acceleration;
    private readonly long _kp = gains.Kp;
    private readonly long _kd = gains.Kd;
    private readonly long _curveKd = gains.CurveKd;
    private readonly long _driftPerLoad = model.DriftPerLoad + ((model.Acceleration * model.Delay) >> 8);
    private long _drift;
    private long _hold;
    private long _linearBelow = long.MaxValue;
    private long _regenerationAbove = long.MaxValue;
    private long _offset;
    private long _regenerationOffset;
    private long _curveGain;
    private long _forwardBrake;
    private long _reverseBrake;
    private long _plannedBrake;
    private long _deceleration;

    /// <summary>Returns a Q14 torque of any size.</summary>
    /// <param name="error">Target minus position, under 2^39.</param>
    /// <param name="velocity">The observer's, under 2^31.</param>
    /// <param name="inFlight">Torque commanded but not yet felt by the shaft, in Q14 torque periods.</param>
    [Stage("time-optimal law")]
    public long Demand(long error, long velocity, int inFlight)
    {
        // The velocity when the torque asked for now will arrive. The distance covered until then is in the gains.
        velocity += ((inFlight * _acceleration) >> 16) - _drift;
        if (velocity >> 63 != 0)
        {
            if (-velocity > _linearBelow)
            {
                return -velocity > _regenerationAbove
                    ? _hold - AlongRegenerationLimit(-error, -velocity)
                    : _reverseBrake - ((error + _offset) * _curveGain / velocity) + ((-velocity * _curveKd) >> Scale.GainShift);
            }
        }
        else if (velocity > _linearBelow)
        {
            return velocity > _regenerationAbove
                ? _hold + AlongRegenerationLimit(error, velocity)
                : _forwardBrake + ((error - _offset) * _curveGain / velocity) - ((velocity * _curveKd) >> Scale.GainShift);
        }

        return _hold + (((error * _kp) - (velocity * _kd)) >> Scale.GainShift);
    }

    /// <summary>The first of three steps that lay the braking curve: finds the torque that is available.</summary>
    /// <param name="ceiling">The largest torque at standstill.</param>
    /// <param name="holdTorque">The torque that carries the load, which may have to come out of the braking.</param>
    public void Plan(int ceiling, int holdTorque)
    {
        TimeOptimalGains g = gains;
        ceiling = ((ceiling * g.BrakeShare) >> Scale.UnitShift) - (holdTorque < 0 ? -holdTorque : holdTorque);
        _plannedBrake = ceiling > g.MaxBrake
            ? g.MaxBrake
            : ceiling < TimeOptimalGains.MinBrake ? TimeOptimalGains.MinBrake : ceiling;
        _drift = ((_hold = holdTorque) * _driftPerLoad) >> 16;
    }

    public void PlanCurve()
    {
        TimeOptimalGains g = gains;
        long brake = _plannedBrake;
        _curveGain = (brake * g.VelocityPole) >> 16;
        long hold = _hold, delayed = (brake * g.BrakeWithDelay) >> 16;
        _forwardBrake = hold - delayed;
        _reverseBrake = hold + delayed;
        brake = (brake * _acceleration) >> 16;
        _offset = (brake * g.OffsetPerDeceleration) >> 8;
        _linearBelow = (brake * g.LinearPeriods) >> 8;
        _deceleration = brake;
    }

    /// <summary>Finds the velocity above which the supply, not the drive, bounds braking.</summary>
    public void PlanRegeneration()
    {
        long deceleration = _deceleration + 1;
        long above = _regenerationAbove = gains.Regeneration / deceleration;
        if (above < 1L << 31)
            _regenerationOffset = _offset + (above * above / (6 * deceleration));
    }

    // Deceleration is G/v here, so d(v) = v³/3G plus a constant.
    private long AlongRegenerationLimit(long error, long velocity)
    {
        long brake = gains.RegenerationTorque / velocity;
        return ((error - _regenerationOffset) * ((brake * gains.VelocityPole) >> 16) / velocity)
            - ((velocity * gains.RegenerationKd) >> Scale.GainShift) - ((brake * gains.BrakeWithDelay) >> 16);
    }
}
