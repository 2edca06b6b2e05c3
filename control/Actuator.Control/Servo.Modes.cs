using Actuator.Control.Laws;
using Actuator.Control.References;

namespace Actuator.Control;

// A command only records the mode. The next segment enters it, from the shaft's state at that moment, so nothing jumps.
public sealed partial class Servo
{
    // Far enough to be no target at all, and near enough that no difference of positions overflows.
    private const long Far = 1L << 60;

    private Gains _gains = new();
    private Mode _running;
    private bool _entering;
    private bool _damping;

    /// <summary>Takes effect whole, from the next segment.</summary>
    public void SetGains(Gains gains)
    {
        _gains = gains;
        _profile.MaxCurve = gains.MaxCurve;
        if (Mode == Mode.Move)
            _profile.MaxVelocity = gains.MaxVelocity;
        _entering = true;
    }

    /// <summary>What a relative move counts from: the target if there is one, and otherwise the reference.</summary>
    public long Anchor() => Mode switch
    {
        Mode.Position => _target.Target,
        Mode.Move => _profile.Target,
        Mode.Chirp => _chirp.Centre,
        _ => _reference.Position,
    };

    public void Idle()
    {
        _damping = false;
        Request(Mode.Idle);
    }

    public void StepTo(long target)
    {
        _target.Target = target;
        Request(Mode.Position);
    }

    public void MoveTo(long target) => Travel(Mode.Move, target, _gains.MaxVelocity);

    /// <summary>Runs at a velocity until the end of travel.</summary>
    public void Jog(long endOfTravel, long speed) => Travel(Mode.Velocity, endOfTravel, speed);

    public void Stop() => Travel(Mode.Stop, Far, 0);

    /// <summary>Brings the shaft to rest wherever that may be, with no position loop.</summary>
    public void Damp()
    {
        _damping = true;
        Request(Mode.Stop);
    }

    public void SetTorque(int torque, bool atOnce)
    {
        _torque.Target = (long)torque << Scale.GainShift;
        _torque.Slew = atOnce ? Far : _model.TorqueSlew;
        Request(Mode.Torque);
    }

    public void Follow(long position, long velocity, int torque, int timeUs)
    {
        bool continues = Mode == Mode.Stream;
        SetPointStream stream = _stream;
        stream.Set(position, velocity, timeUs, continues);
        stream.Feedforward = (long)torque << Scale.GainShift;
        if (!continues)
            Request(Mode.Stream);
    }

    /// <summary>See <see cref="Chirp.Start"/>.</summary>
    public void StartChirp(long centre, int amplitude, int from, int to, int periods)
    {
        _chirp.Centre = centre;
        _chirp.Start(amplitude, from, to, periods);
        Request(Mode.Chirp);
    }

    private void Travel(Mode mode, long target, long speed)
    {
        _profile.Target = target;
        _profile.MaxVelocity = speed;
        if (mode != Mode)
            Request(mode);
    }

    private void Request(Mode mode)
    {
        Mode = mode;
        _entering = true;
    }

    // A segment cannot afford both to change mode and to plan, so this one carries on in a straight line.
    private Reference Enter(long measured, long velocity)
    {
        _entering = false;
        Mode mode = Mode;
        Mode was = _running;
        _running = mode;
        if (mode is Mode.Idle or Mode.Torque || _damping)
            return EnterTorque(measured, was);

        Gains gains = _gains;
        Pid pid = _pid;
        pid.Kp = gains.Kp;
        pid.Kd = gains.Kd;
        _integrator.Gain = _timeOptimal is null ? gains.Ki : gains.HoldKi;
        if (was is Mode.Idle or Mode.Torque)
            CarryLoad();
        if (mode is not (Mode.Position or Mode.Chirp))
            return EnterTracking(measured + velocity, velocity + _drift);

        pid.RateGain = 0;
        Law = mode == Mode.Position && _timeOptimal is not null ? _timeOptimal : pid;
        _calm = 0;
        _reference = mode == Mode.Position ? _target : _chirp;
        if (mode == Mode.Chirp)
            return _chirp.Pause();
        _target.Position = _target.Target;
        return _target;
    }

    private Profile EnterTracking(long position, long velocity)
    {
        Reference previous = _reference;
        Profile profile = _profile;
        Law = _pid;
        _pid.RateGain = _gains.Kd;
        long slip = profile.MaxSlip = Mode == Mode.Velocity ? _gains.JogSlip : _gains.MoveSlip;
        if (previous == profile)
        {
            position = profile.NextPosition;
            velocity = profile.NextVelocity;
        }
        else if (previous == _stream)
        {
            velocity = previous.Rate;
            position = previous.Position + (velocity << 3);
        }
        else if (velocity < _model.StillVelocity && velocity > -_model.StillVelocity)
        {
            // At rest, keep a small error: it is what holds a load.
            velocity = 0;
            if (previous == _target && previous.Position - position < slip && position - previous.Position < slip)
                position = previous.Position;
        }

        _reference = Mode == Mode.Stream ? _stream : profile;
        return profile.Resume(position, velocity);
    }

    private TorqueRamp EnterTorque(long measured, Mode was)
    {
        Pid pid = _pid;
        TorqueRamp ramp = _torque;
        if (Mode != Mode.Torque)
            ramp.Target = ramp.Feedforward = 0;
        else if (was is not (Mode.Idle or Mode.Torque))
            ramp.Feedforward = ((long)-Load << Scale.GainShift) + _reference.Feedforward;
        Law = pid;
        _reference = ramp;
        _slowBias = _integrator.Sum = _integrator.Gain = pid.Kp = pid.RateGain = 0;
        pid.Kd = _damping ? _model.DampingKd : 0;
        ramp.Advance(measured, 0);
        return ramp;
    }

    private Reference RunOut(Reference spent)
    {
        if (spent == _stream)
        {
            // The host has gone quiet. Carry on for one segment, then slow down.
            Stop();
            spent.Position += spent.Rate << 3;
            return spent;
        }

        _running = Mode = Mode.Position;
        _pid.RateGain = 0;
        _target.Position = _target.Target = spent.Position;
        return _reference = _target;
    }
}
