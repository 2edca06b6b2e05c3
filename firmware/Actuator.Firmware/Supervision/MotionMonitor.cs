using Actuator.Control;
using Actuator.Control.Estimation;
using Actuator.Control.Limits;
using Actuator.Control.References;
using Actuator.Firmware.Settings;

namespace Actuator.Firmware.Supervision;

/// <summary>The checks that need only the encoder. They run every 16 periods.</summary>
public sealed class MotionMonitor
{
    // A reversed loop scores 2 a check once it saturates, and 1 before.
    private const int RunawayScore = 4;
    private const int LeastRunawaySquare = Scale.Unit / 16 * Scale.Unit / 16;
    private const int StillSpeed = Scale.Unit / 100;

    // Beyond this an error could overflow the law.
    private const long Unreachable = Scale.MaxError + (Scale.MaxError >> 1);

    private readonly Axis _axis;
    private readonly Glitches _glitches;
    private readonly Servo _servo;
    private readonly Supervisor _supervisor;
    private readonly int _overspeed;
    private readonly long _followingError;
    private readonly bool _watchesSlip;
    private readonly int _followingUs;
    private readonly int _stopUs;
    private readonly long _margin;
    private long _lowest;
    private long _highest;
    private int _followedUs;
    private int _lastSpeed;
    private int _runaway;

    /// <summary>The soft travel limits, from the origin.</summary>
    public readonly long MinPosition;
    public readonly long MaxPosition;

    public MotionMonitor(Machine machine)
    {
        Tuning tuning = machine.Tuning;
        SettingValues values = tuning.Values;
        _axis = machine.Axis;
        _glitches = _axis.Glitches;
        _servo = machine.Servo;
        _supervisor = machine.Supervisor;
        _overspeed = (int)(values.Share(Key.Overspeed) * Scale.Unit);
        _followingError = (long)Real.Min(tuning.Units.Position(values[Key.FollowingError]), Scale.MaxError * 1.25);
        _watchesSlip = _followingError < Scale.MaxError;
        _followingUs = values.Microseconds(Key.FollowingTime);
        _stopUs = values.Microseconds(Key.StopTime);
        _margin = tuning.Units.Position(values[Key.TravelMargin]);
        MinPosition = tuning.Units.Position(values[Key.MinPosition]);
        MaxPosition = tuning.Units.Position(values[Key.MaxPosition]);
    }

    /// <summary>Sets the fence. An axis that starts outside its limits may come back in, but go no further out.</summary>
    public void Fence(long measured)
    {
        long origin = _axis.Origin;
        long lowest = origin + MinPosition, highest = origin + MaxPosition;
        _lowest = (measured < lowest ? measured : lowest) - _margin;
        _highest = (measured > highest ? measured : highest) + _margin;
    }

    /// <summary>Until it is homed, the axis does not know where its limits are.</summary>
    public void Unfence()
    {
        _lowest = long.MinValue;
        _highest = long.MaxValue;
    }

    [Stage("supervisor")]
    public void Check(long measured, long error, int speed, int command, int nowUs)
    {
        if (_glitches.Recent != 0 && EncoderFailed(nowUs))
            return;
        Fault fault = Fault.None;
        Reference source;
        if (_axis.State != State.Enabled)
        {
            _followedUs = nowUs;
            if (_axis.State == State.Braking && (speed is < StillSpeed and > -StillSpeed || nowUs - _axis.FaultUs > _stopUs))
                _supervisor.Disable();
        }
        else if (speed > _overspeed || -speed > _overspeed)
        {
            fault = Fault.Overspeed;
        }
        else if (measured < _lowest || measured > _highest)
        {
            fault = Fault.TravelLimit;
        }
        else if ((source = _servo.Source).Spent)
        {
            // A finished move or chirp ends in a hold. A stream that has dried up must first stop.
            if (!_servo.Pending)
                _supervisor.Request(source == _servo.Stream ? Chores.AimStop | Chores.Stop : Chores.Hold);
        }
        else if ((error < 0 ? speed < -StillSpeed : speed > StillSpeed)
            || ((error = error < 0 ? -error : error) <= _followingError && (error < source.MaxSlip || !_watchesSlip)))
        {
            // A large error is no fault while the shaft is closing it, as after a step. A move that has to wait counts as one.
            _followedUs = nowUs;
        }
        else if (nowUs - _followedUs > _followingUs || error > Unreachable)
        {
            fault = Fault.FollowingError;
        }

        // Reversed, the shaft speeds up against the torque, and seems to be pushed by a load of twice that torque.
        int torque = command >> Limiter.Shift;
        if (torque * speed >= 0 || ((speed - _lastSpeed) ^ speed) < 0 || ((_servo.Load + torque + (torque >> 3)) ^ speed) < 0)
            _runaway = 0;
        else if ((_runaway += (command & Limiter.Mask) != 0 ? 2 : torque * torque > LeastRunawaySquare ? 1 : 0) >= RunawayScore)
            fault = Fault.Runaway;
        _lastSpeed = speed;
        if (fault != Fault.None)
            _supervisor.Trip(fault, nowUs);
    }

    private bool EncoderFailed(int nowUs)
    {
        Glitches glitches = _glitches;
        if (glitches.Recent-- < Glitches.Burst || _axis.State == State.Faulted)
            return false;
        _supervisor.Trip(glitches.Flagged ? Fault.EncoderError : Fault.EncoderJump, nowUs);
        return true;
    }
}
