using Actuator.Control.Estimation;
using Actuator.Control.Laws;
using Actuator.Control.Limits;
using Actuator.Control.References;

namespace Actuator.Control;

/// <summary>
/// The slow half of the controller, which the loop consults once a segment. The methods that change the mode are in
/// Servo.Modes.cs.
/// </summary>
public sealed partial class Servo
{
    private const int MaxLoad = (4 * Scale.Unit) - 1;

    // The load estimate needs this many calm segments before the quiet hold may start from it.
    private const int CalmSegments = 3;

    private readonly long _loadPerMiss;
    private readonly long _driftPerLoad;
    private readonly int _speedPerLoad;
    private readonly long _holdBand;
    private readonly int _stillSpeed;
    private readonly PowerLimit _limit;
    private readonly Integrator _integrator = new();
    private readonly TimeOptimal? _timeOptimal;
    private Reference _requested;
    private bool _restarts;
    private bool _choosesLaw;
    private int _calm;
    private long _nearest;

    public readonly ServoModel Model;

    public Mode Mode;

    /// <summary>The reference in force.</summary>
    public Reference Source;

    /// <summary>The gains, the integral and the law for the next segment. The law is the PID unless one is named here.</summary>
    public PidGains Gains;
    public long Bias;
    public TimeOptimal? TimeOptimal;

    /// <summary>The next segment starts with <see cref="Begin"/>.</summary>
    public bool Pending;

    /// <summary>The period before the present segment's first.</summary>
    public int SegmentUs;

    /// <summary>The torque that the outside world applies, friction included.</summary>
    public int Load;

    public Servo(ServoModel model, PowerLimit limit)
    {
        MotionModel motion = model.Motion;
        Model = model;
        _limit = limit;
        _loadPerMiss = motion.LoadPerMiss;
        _driftPerLoad = motion.DriftPerLoad;
        _speedPerLoad = motion.SpeedPerLoad;
        _profile = new Profile(model.TorquePerCurve, model.StillVelocity);
        Stream = new SetPointStream(model.PeriodUs, model.StreamTimeoutUs, motion.NoLoadVelocity, model.StillVelocity);
        _stillSpeed = model.StillSpeed;
        _damping.Kd = model.DampingKd;
        Source = _requested = _torque;
        Gains = _open;
        if (model.TimeOptimal is not null)
        {
            _timeOptimal = new TimeOptimal(model.TimeOptimal, motion);
            _holdBand = model.TimeOptimal.HoldBand;
        }
    }

    /// <summary>
    /// Estimates the load and integrates. Returns what to add to the observer's speed to correct it for the load.
    /// </summary>
    /// <param name="error">Reference minus position.</param>
    /// <param name="missSum">The observer's prediction errors in this segment. Under 2^34.</param>
    /// <param name="speed">The corrected speed.</param>
    /// <param name="commands">The segment's commands, or-ed together.</param>
    /// <param name="torque">The last torque.</param>
    [Stage("integrator")]
    public int Balance(long error, long missSum, int speed, int commands, int torque)
    {
        int load = (Load + (int)((missSum * _loadPerMiss) >> 24)) >> 1;
        if (load is > MaxLoad or < -MaxLoad)
            load = load > 0 ? MaxLoad : -MaxLoad;
        Load = load;
        if (!_choosesLaw || Holds(error < 0 ? -error : error, speed, commands))
        {
            // The derivative acts on the observer's velocity, so what the load hides from that is made up here.
            PidGains gains = Gains;
            Bias = _integrator.Update(error * gains.Ki, commands, torque, load) - (((load * _driftPerLoad) >> 16) * gains.Kd);
        }

        return (load * _speedPerLoad) >> Scale.UnitShift;
    }

    /// <summary>Starts the first segment of a new mode, from the shaft's state at this moment, so that nothing jumps.</summary>
    [Stage("reference")]
    public Reference Begin(ref long position, ref long rate, long measured, long velocity)
    {
        Reference next = _requested;
        Pending = next.Spent = false;
        // With new gains, or from one path to another, the reference just carries on.
        if (_restarts)
            next.Begin(ref position, ref rate, measured, velocity + ((Load * _driftPerLoad) >> 16));
        _restarts = false;
        return Source = next;
    }

    public void RestrainIntegral() => _integrator.Restrain();

    /// <summary>Accounts for periods that the loop missed.</summary>
    public void Skip(int periods)
    {
        Source.Skip(periods < MotionModel.LongestCoast ? periods : MotionModel.LongestCoast);
        SegmentUs += periods * Model.PeriodUs;
    }

    /// <summary>Lays the time-optimal law's braking curve, if there is one, for the present budget and load.</summary>
    public void Plan() => _timeOptimal?.Plan(_limit.StandstillTorque(), (int)(_integrator.Sum >> Scale.GainShift));

    public void PlanCurve() => _timeOptimal?.PlanCurve();

    public void PlanRegeneration() => _timeOptimal?.PlanRegeneration();

    // The stiff law is noisy at rest and has no integrator, so once it has brought the shaft to rest the PID holds.
    // The stiff law takes over again if the shaft is pushed to twice the least distance since, or twice the band.
    private bool Holds(long distance, int speed, int commands)
    {
        if (TimeOptimal is null)
        {
            if (distance < _nearest)
                _nearest = distance > _holdBand ? distance : _holdBand;
            else if (distance > _nearest << 1)
                TimeOptimal = _timeOptimal;
            return TimeOptimal is null;
        }

        if ((commands & Limiter.Mask) != 0 || speed > _stillSpeed || -speed > _stillSpeed)
        {
            _calm = 0;
        }
        else if (++_calm == CalmSegments)
        {
            TimeOptimal = null;
            _nearest = Scale.MaxError;
            _calm = 0;
            _integrator.Sum = (long)-Load << Scale.GainShift;
            Bias = Load * _biasPerLoad;
        }

        return false;
    }
}
