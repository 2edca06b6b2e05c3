using Actuator.Control;
using Actuator.Control.Estimation;
using Actuator.Control.Limits;
using Actuator.Control.References;
using Actuator.Firmware.Settings;

namespace Actuator.Firmware.Supervision;

/// <summary>The checks that need only the encoder. They run every 16 periods.</summary>
public sealed class MotionMonitor
{
    // A reversed loop is suspect in this many checks in a row, or in two if it has saturated by the second.
    private const int RunawayChecks = 4;
    private const int LeastRunawayTorque = Scale.Unit / 16;
    private const int StillSpeed = Scale.Unit / 100;
    private const int FirstSamplesUs = 40_000;

    // Beyond this an error could overflow the law.
    private const long Unreachable = Scale.MaxError + (Scale.MaxError >> 1);

    private readonly Axis _axis;
    private readonly Glitches _glitches;
    private readonly Servo _servo;
    private readonly Supervisor _supervisor;
    private readonly int _twiceOverspeed;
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
    private int _runawayLoad;
    private int _runawayTorque;
    private int _pardonedUs;
    private int _pardonedSpeed;
    private bool _mayPardon;

    /// <summary>When the loop last started.</summary>
    public int StartUs;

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
        _twiceOverspeed = (int)(2 * values.Share(Key.Overspeed) * Scale.Unit);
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
        int lastSpeed = _lastSpeed, torque = command >> Limiter.Shift;
        _lastSpeed = speed;
        bool enabled = _axis.State == State.Enabled;

        // The mean of two checks, because with a wrong inertia one estimate can overshoot the no-load speed.
        if (enabled && ((speed < 0 ? -speed - lastSpeed : speed + lastSpeed) > _twiceOverspeed
            || measured < _lowest || measured > _highest))
        {
            _supervisor.Trip(measured < _lowest || measured > _highest ? Fault.TravelLimit : Fault.Overspeed, nowUs);
            return;
        }

        // Reversed, the shaft speeds up against the torque, and seems to be pushed by a load of twice that torque.
        // The estimate of that load lags while the torque grows, so half of the torque is enough for a suspicion.
        if (torque * speed < 0 && ((speed - lastSpeed) ^ speed) >= 0 && ((_servo.Load + (torque >> 1)) ^ speed) >= 0)
        {
            _runawayTorque = torque;
            if ((command & Limiter.Mask) != 0 && _runaway != 0 && ((_servo.Load + torque + (torque >> 3)) ^ speed) >= 0)
                _supervisor.Trip(Fault.Runaway, nowUs);
            else
                _supervisor.Request(Chores.JudgeRunaway);
            return;
        }

        _runaway = 0;
        Reference source;
        if (!enabled)
        {
            _followedUs = nowUs;
            if (_axis.State == State.Braking && (speed is < StillSpeed and > -StillSpeed || nowUs - _axis.FaultUs > _stopUs))
                _supervisor.Disable();
        }
        else if ((source = _servo.Source).Spent && (_servo.Mode != Mode.Stop || speed is < StillSpeed and > -StillSpeed))
        {
            // A finished move or chirp ends in a hold, and a stop once the shaft has stopped too. A dry stream must first stop.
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
            _mayPardon = (command & Limiter.Regeneration) != 0 && error <= Unreachable;
            _supervisor.Request(Chores.JudgeLag);
        }
    }

    /// <summary>An error has lasted. That is no fault while the shaft slows as fast as the supply can take its energy.</summary>
    public void JudgeLag(int nowUs)
    {
        int speed = _lastSpeed < 0 ? -_lastSpeed : _lastSpeed;
        if (_mayPardon && (_followedUs != _pardonedUs || speed < _pardonedSpeed - StillSpeed))
        {
            _followedUs = _pardonedUs = nowUs;
            _pardonedSpeed = speed;
        }
        else
        {
            _supervisor.Trip(Fault.FollowingError, nowUs);
        }
    }

    /// <summary>A real load that helps a move along looks like a reversal, but does not grow with the torque.</summary>
    public void JudgeRunaway(int nowUs)
    {
        int torque = _runawayTorque, load = torque < 0 ? _servo.Load : -_servo.Load;
        _runaway = torque is < LeastRunawayTorque and > -LeastRunawayTorque ? 0 : load > _runawayLoad ? _runaway + 1 : 1;
        if (_runaway >= RunawayChecks)
            _supervisor.Trip(Fault.Runaway, nowUs);
        else
            _runawayLoad = load + (load >> 2);
    }

    private bool EncoderFailed(int nowUs)
    {
        Glitches glitches = _glitches;
        if (glitches.Recent-- < Glitches.Burst || _axis.State == State.Faulted)
            return false;

        // A shaft that coasts through a restart has moved on by the loop's first sample.
        if (!glitches.Driving && !glitches.Flagged && nowUs - StartUs is >= 0 and < FirstSamplesUs)
        {
            glitches.Recent = 0;
            return false;
        }

        _supervisor.Trip(glitches.Flagged ? Fault.EncoderError : Fault.EncoderJump, nowUs);
        return true;
    }
}
