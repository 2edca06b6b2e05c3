using Actuator.Control.Laws;
using Actuator.Control.References;

namespace Actuator.Control;

// A change of mode only chooses a reference and gains. The loop takes both up together, at the next segment.
public sealed partial class Servo
{
    // Far enough to be no target at all, and near enough that no difference of positions overflows.
    private const long Far = 1L << 60;

    private readonly FixedTarget _target = new();
    private readonly TorqueRamp _torque = new();
    private readonly Profile _profile;
    private readonly PidGains _open = new();
    private readonly PidGains _damping = new();
    private readonly PidGains _holding = new();
    private readonly PidGains _tracking = new();
    private long _biasPerLoad;
    private long _maxVelocity;
    private long _moveSlip;
    private long _jogSlip;

    public readonly Chirp Chirp = new();
    public readonly SetPointStream Stream;

    /// <summary>The three take effect together, from the next segment.</summary>
    public void SetGains(long kp, long ki, long kd)
    {
        PidGains holding = _holding, tracking = _tracking;
        holding.Kp = tracking.Kp = kp;
        holding.Kd = tracking.Kd = tracking.RateGain = kd;
        holding.Ki = tracking.Ki = ki;
        _biasPerLoad = -(1L << Scale.GainShift) - ((_driftPerLoad >> 8) * (kd >> 8));
        Pending = true;
        if (_timeOptimal is null)
            return;

        // This hold must take up a load quickly. Kd/J is its damping rate, and a sixteenth of that costs little phase margin.
        kp = (((kd * Model.Motion.Acceleration) >> Scale.GainShift) * kp) >> (16 + 1 - PidGains.KiShift);
        if (kp > ki)
            holding.Ki = kp > PidGains.MaxKi ? PidGains.MaxKi : kp;
    }

    /// <summary>Call after <see cref="SetGains"/>, from which it works out how far a move and a jog may lead the shaft.</summary>
    public void SetMotionLimits(long maxVelocity, long maxCurve)
    {
        _maxVelocity = maxVelocity;
        _profile.MaxCurve = maxCurve;
        _moveSlip = (1L << (Scale.UnitShift + Scale.GainShift)) / (_holding.Kp | 32);
        _jogSlip = (_moveSlip * Model.JogTorque) >> Scale.UnitShift;
        if (Mode == Mode.Move)
            _profile.MaxVelocity = maxVelocity;
    }

    /// <summary>What a relative move counts from: the target if there is one, and otherwise the shaft.</summary>
    public long Anchor(long measured) => Mode switch
    {
        Mode.Position => _target.Target,
        Mode.Move => _profile.Target,
        Mode.Chirp => Chirp.End,
        _ => measured,
    };

    public void Idle() => Open(Mode.Idle, _open, 0);

    /// <summary>Brings the shaft to rest wherever that may be, with no position loop.</summary>
    public void Damp() => Open(Mode.Stop, _damping, 0);

    /// <summary>Starts torque mode from the torque that was holding the load and following the reference.</summary>
    public void OpenLoop() => Open(Mode.Torque, _open, ((long)-Load << Scale.GainShift) + Source.Feedforward);

    /// <summary>The mode must be torque.</summary>
    public void SetTorque(int torque, bool atOnce)
    {
        _torque.Slew = atOnce ? Far : Model.TorqueSlew;
        _torque.Target = (long)torque << Scale.GainShift;
    }

    public void StepTo(long target)
    {
        _target.Target = target;
        Close(Mode.Position, _target, _holding);
        if (_timeOptimal is null)
            return;
        TimeOptimal = _timeOptimal;
        _choosesLaw = true;
        _calm = 0;
    }

    /// <summary>Aims the profile. If the mode has another reference, nothing happens until <see cref="StartProfile"/>.</summary>
    public void AimMove(long target) => _profile.Aim(target, _maxVelocity, _moveSlip);

    /// <summary>Aims the profile at the end of travel, at the size of this velocity.</summary>
    public void AimJog(long endOfTravel, long velocity) =>
        _profile.Aim(endOfTravel, velocity < 0 ? -velocity : velocity, _jogSlip);

    public void AimStop() => _profile.Aim(Far, 0, _moveSlip);

    public void StartProfile(Mode mode)
    {
        if (_requested == _profile)
            Mode = mode;
        else
            Close(mode, _profile, _tracking);
    }

    /// <summary>Follows the points that <see cref="Stream"/> is given.</summary>
    public void StartStream() => Close(Mode.Stream, Stream, _tracking);

    /// <summary>Starts the sweep that <see cref="Chirp"/> has been set up for.</summary>
    public void StartChirp() => Close(Mode.Chirp, Chirp, _holding);

    private void Close(Mode mode, Reference reference, PidGains gains)
    {
        if (gains != Gains || gains != _tracking)
            _restarts = true;
        Gains = gains;
        if (_requested == _torque)
        {
            _integrator.Sum = (long)-Load << Scale.GainShift;
            Bias = Load * _biasPerLoad;
        }

        Mode = mode;
        _requested = reference;
        Pending = true;
        if (!_choosesLaw)
            return;
        TimeOptimal = null;
        _choosesLaw = false;
    }

    private void Open(Mode mode, PidGains gains, long torque)
    {
        TorqueRamp ramp = _torque;
        ramp.Target = ramp.Feedforward = torque;
        Bias = _integrator.Sum = 0;
        Gains = gains;
        Mode = mode;
        _requested = ramp;
        TimeOptimal = null;
        _choosesLaw = false;
        Pending = _restarts = true;
    }
}
