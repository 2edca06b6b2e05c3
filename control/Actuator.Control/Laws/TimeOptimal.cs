using Actuator.Control.Estimation;

namespace Actuator.Control.Laws;

/// <summary>
/// Asks for all the torque there is until the shaft meets its braking curve, then follows that curve into a stiff linear zone.
/// With d(v) the distance needed to stop, the demand is (kv·(e - d) - v) / d'(v). Working in distance needs no square root.
/// </summary>
public sealed class TimeOptimal : Law
{
    private readonly TimeOptimalGains _gains;
    private readonly long _acceleration;
    private readonly long _delay;
    private readonly long _kp;
    private readonly long _kd;
    private readonly long _softness;
    private readonly long _driftPerLoad;
    private long _drift;
    private long _holdTorque;
    private long _linearBelow;
    private long _regenerationAbove;
    private long _deceleration;
    private long _brakeTorque;
    private long _offset;
    private long _regenerationOffset;

    public TimeOptimal(TimeOptimalGains gains, MotionModel model)
    {
        _gains = gains;
        _acceleration = model.Acceleration;
        _delay = model.Delay;
        _kp = gains.Kp;
        _kd = gains.Kd;
        _softness = gains.Softness;
        _driftPerLoad = model.DriftPerLoad + ((model.Acceleration * model.Delay) >> 8);
        Plan(Scale.FullTorque, 0, 1);
    }

    [Stage("law")]
    public override long Demand(long error, long velocity, long rate, int inFlight)
    {
        // The state when the torque asked for now will arrive.
        velocity += ((inFlight * _acceleration) >> 16) - _drift;
        error -= (velocity * _delay) >> 8;

        // From here on, rate is the size of the velocity.
        rate = velocity >> 63;
        rate = (velocity ^ rate) - rate;
        if (rate <= _linearBelow)
            return (((error * _kp) - (velocity * _kd)) >> Scale.GainShift) + _holdTorque;

        if (rate != velocity)
            error = -error;
        // The error is under 2^39 and the deceleration under 2^23; the velocity is under 2^31.
        long torque = rate > _regenerationAbove
            ? AlongRegenerationLimit(error, rate)
            : ((((error - _offset) * _deceleration) - ((rate * rate) >> 1)) / ((rate * _softness) >> 16)) - _brakeTorque;
        return _holdTorque + (rate == velocity ? torque : -torque);
    }

    /// <summary>Lays the braking curve for the torque that is available.</summary>
    /// <param name="ceiling">The largest torque at standstill.</param>
    /// <param name="holdTorque">The torque that carries the load.</param>
    /// <param name="direction">The direction of travel, 1 or -1.</param>
    public void Plan(int ceiling, int holdTorque, int direction)
    {
        TimeOptimalGains gains = _gains;
        int brake = ((ceiling * gains.BrakeShare) >> Scale.UnitShift) + (holdTorque * direction);
        brake = brake > gains.MaxBrake ? gains.MaxBrake : brake < TimeOptimalGains.MinBrake ? TimeOptimalGains.MinBrake : brake;
        long wideHold = holdTorque;
        _holdTorque = wideHold;
        _drift = (wideHold * _driftPerLoad) >> 16;
        _brakeTorque = brake;

        long deceleration = _deceleration = ((brake * _acceleration) >> 16) + 1;
        long offset = _offset = (deceleration * gains.OffsetPerDeceleration) >> 8;
        _linearBelow = ((deceleration * gains.LinearPeriods) >> 8) + gains.LeastLinear;

        // Above this velocity the supply, not the drive, bounds braking.
        long above = _regenerationAbove = gains.Regeneration / deceleration;
        if (above < 1L << 31)
            _regenerationOffset = offset + (above * above / (6 * deceleration));
    }

    // Deceleration is G/v here, so d(v) = v³/3G plus a constant.
    private long AlongRegenerationLimit(long error, long speed)
    {
        long deceleration = _gains.Regeneration / speed;
        long surplus = ((error - _regenerationOffset) * deceleration) - (((speed * speed) >> 8) * 85);
        return (surplus / ((speed * _softness) >> 16)) - ((deceleration << 16) / _acceleration);
    }
}
