using Actuator.Control;
using Actuator.Control.Estimation;
using Actuator.Control.Limits;
using Actuator.Firmware.Settings;

namespace Actuator.Firmware.Supervision;

/// <summary>The checks that need only the encoder. They run every 16 periods.</summary>
public sealed class MotionMonitor
{
    // A reversed loop scores 2 a check once it saturates, and 1 before.
    private const int RunawayScore = 4;
    private const int StillSpeed = Scale.Unit / 100;

    private readonly Axis _axis;
    private readonly Glitches _glitches;
    private readonly Servo _servo;
    private readonly Supervisor _supervisor;
    private readonly int _overspeed;
    private readonly long _followingError;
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

    public MotionMonitor(Tuning tuning, Axis axis, Servo servo, Supervisor supervisor)
    {
        SettingValues values = tuning.Values;
        _axis = axis;
        _glitches = axis.Glitches;
        _servo = servo;
        _supervisor = supervisor;
        _overspeed = (int)(values.Share(Key.Overspeed) * Scale.Unit);
        _followingError = tuning.Units.Position(values[Key.FollowingError]);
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
        State state = _axis.State;
        if (state == State.Enabled)
        {
            if (speed > _overspeed || speed < -_overspeed)
                fault = Fault.Overspeed;
            else if (measured < _lowest || measured > _highest)
                fault = Fault.TravelLimit;
            error = _servo.WaitFor(error);
            if (error > _followingError ? speed > StillSpeed : error >= -_followingError || speed < -StillSpeed)
                _followedUs = nowUs;
            else if (nowUs - _followedUs > _followingUs)
                fault = Fault.FollowingError;
        }
        else
        {
            _followedUs = nowUs;
            if (state == State.Braking && ((speed < StillSpeed && speed > -StillSpeed) || nowUs - _axis.FaultUs > _stopUs))
                _supervisor.Disable();
        }

        if ((command ^ speed) >= 0)
            _runaway = 0;
        else if (RunsAway(speed, command))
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

    // Reversed, the shaft speeds up against the torque, and seems to be pushed by a load of twice that torque.
    private bool RunsAway(int speed, int command)
    {
        int torque = command >> Limiter.Shift;
        int growth = speed - _lastSpeed;
        int load = _servo.Load;
        if (speed < 0)
        {
            growth = -growth;
            load = -load;
        }
        else
        {
            torque = -torque;
        }

        int score = (command & Limiter.Mask) != 0 ? 2 : torque > Scale.Unit / 16 ? 1 : 0;
        _runaway = growth > 0 && score != 0 && load > torque + (torque >> 3) ? _runaway + score : 0;
        return _runaway >= RunawayScore;
    }
}
