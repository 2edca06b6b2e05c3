using Actuator.Control.Estimation;
using Actuator.Control.Laws;
using Actuator.Control.Limits;
using Actuator.Control.References;

namespace Actuator.Control;

/// <summary>
/// The slow half of the controller. Once a segment, <see cref="Balance"/> estimates the load and integrates, and then
/// <see cref="Advance"/> plans the reference. The methods that change the mode are in Servo.Modes.cs.
/// </summary>
public sealed partial class Servo
{
    private const int MaxLoad = (4 * Scale.Unit) - 1;

    // The load estimate needs this many calm segments before the quiet hold may start from it.
    private const int CalmSegments = 3;

    private readonly ServoModel _model;
    private readonly MotionModel _motion;
    private readonly PowerLimit _limit;
    private readonly Pid _pid = new();
    private readonly Integrator _integrator = new();
    private readonly TimeOptimal? _timeOptimal;
    private readonly FixedTarget _target = new();
    private readonly TorqueRamp _torque = new();
    private readonly Chirp _chirp = new();
    private readonly Profile _profile;
    private readonly SetPointStream _stream;
    private Reference _reference;
    private long _drift;
    private long _slowBias;
    private int _calm;

    public Mode Mode;

    /// <summary>The law for the periods of this segment.</summary>
    public Law Law;

    /// <summary>The torque that the outside world applies, friction included.</summary>
    public int Load;

    public Servo(ServoModel model, PowerLimit limit)
    {
        _model = model;
        _motion = model.Motion;
        _limit = limit;
        _timeOptimal = model.TimeOptimal is null ? null : new TimeOptimal(model.TimeOptimal, model.Motion);
        _profile = new Profile(model.TorquePerCurve);
        _stream = new SetPointStream(model.PeriodUs, model.StreamTimeoutUs);
        _reference = _torque;
        Law = _pid;
    }

    /// <summary>Returns what to add to the observer's speed to correct it for the load.</summary>
    /// <param name="error">Reference minus position.</param>
    /// <param name="missSum">The observer's prediction errors in this segment. Under 2^34.</param>
    /// <param name="commands">The segment's commands, or-ed together.</param>
    /// <param name="torque">The last torque.</param>
    [Stage("integrator")]
    public int Balance(long error, long missSum, int commands, int torque)
    {
        MotionModel motion = _motion;
        int load = (Load + (int)((missSum * motion.LoadPerMiss) >> 24)) >> 1;
        Load = load = load > MaxLoad ? MaxLoad : load < -MaxLoad ? -MaxLoad : load;
        long drift = _drift = (load * motion.DriftPerLoad) >> 16;

        Pid pid = _pid;
        if (Law == pid)
            _slowBias = _integrator.Update(error, commands, torque, load) - (drift * pid.Kd);
        else
            _timeOptimal!.Plan(_limit.StandstillTorque, (int)(_integrator.Sum >> Scale.GainShift), (int)(error >> 63) | 1);
        return (int)((drift * motion.SpeedPerVelocity) >> 32);
    }

    /// <summary>Plans the segment that starts in the next period.</summary>
    /// <param name="measured">Where the shaft is.</param>
    /// <param name="velocity">The observer's velocity.</param>
    /// <param name="startUs">When the segment starts.</param>
    [Stage("reference")]
    public Reference Advance(long measured, long velocity, int startUs)
    {
        Reference next = _reference;
        if (_entering)
            next = Enter(measured, velocity);
        else if (!next.Advance(measured, startUs))
            next = RunOut(next);
        else if (next == _target && _timeOptimal is not null)
            ChooseLaw(next.Position - measured, velocity + _drift);

        velocity = next.Position - measured;
        if (velocity > Scale.MaxError || velocity < -Scale.MaxError)
            next.Position = measured + (velocity > Scale.MaxError ? Scale.MaxError : -Scale.MaxError);
        _pid.Bias = _slowBias + next.Feedforward;
        return next;
    }

    /// <summary>Makes a move or a jog wait for a shaft that has fallen behind. Returns the error, with what was given up.</summary>
    public long WaitFor(long error)
    {
        Profile profile = _profile;
        if (_reference != profile)
            return error;
        profile.WaitFor(error);
        return error + profile.Slipped;
    }

    /// <summary>Accounts for periods that the loop missed.</summary>
    public void Skip(int periods) => _reference.Skip(periods);

    // The stiff law is noisy at rest, so the PID holds; the stiff law takes over again if the shaft is pushed away.
    private void ChooseLaw(long error, long velocity)
    {
        long band = _model.TimeOptimal!.HoldBand;
        error = error < 0 ? -error : error;
        if (Law == _pid)
        {
            if (error > band + band)
                Law = _timeOptimal!;
            _calm = 0;
        }
        else if (error > band || velocity > _model.StillVelocity || velocity < -_model.StillVelocity)
        {
            _calm = 0;
        }
        else if (++_calm == CalmSegments)
        {
            Law = _pid;
            CarryLoad();
        }
    }

    private void CarryLoad() => _slowBias = (_integrator.Sum = (long)-Load << Scale.GainShift) - (_drift * _pid.Kd);
}
