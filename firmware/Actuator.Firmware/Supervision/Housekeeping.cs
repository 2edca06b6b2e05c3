using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Control.Loop;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Hal;

namespace Actuator.Firmware.Supervision;

/// <summary>The checks that can wait. They take turns, one in each frame.</summary>
public sealed class Housekeeping
{
    /// <summary>The frames in a round of all the turns.</summary>
    public const int Turns = 8;

    // Asking after the encoder's health disturbs an AS5047P's timing, and in motion a cut wire shows anyway.
    private const int NearlyStill = Scale.Unit / 16;
    private const int OverrunWindowUs = 1_000_000;
    private const int LongestPauseUs = 20_000;

    private readonly Machine _machine;
    private readonly Axis _axis;
    private readonly Board _board;
    private readonly Supervisor _supervisor;
    private readonly Capture _capture;
    private readonly Heartbeat? _heartbeat;
    private readonly OverdrawMonitor _overdraw;
    private readonly int _readyUs;
    private readonly int _timeoutUs;
    private readonly int _mostOverruns;
    private readonly int _periodUs;
    private bool _ready = true;
    private bool _encoderFailed;
    private int _overruns;
    private int _overrunsSinceUs;

    public bool EncoderUnwell;

    public Housekeeping(Machine machine)
    {
        SettingValues values = machine.Tuning.Values;
        _machine = machine;
        _axis = machine.Axis;
        _board = machine.Board;
        _supervisor = machine.Supervisor;
        _capture = machine.Capture;
        _heartbeat = _board.Heartbeat;
        _overdraw = machine.Overdraw;
        _readyUs = values.Microseconds(Key.ReadyTime);
        _timeoutUs = values[Key.CommandTimeout] == 0 ? int.MaxValue : values.Microseconds(Key.CommandTimeout);
        _mostOverruns = values.Whole(Key.Overruns);
        _periodUs = machine.Tuning.Units.PeriodUs;
        EncoderUnwell = !_board.Encoder.IsHealthy();
    }

    /// <summary>The task for each frame of a round.</summary>
    public SlowTask[] Round() =>
    [
        CheckReady, CheckEncoder, _overdraw.Check, _machine.Thermal.Update, CheckReady, CheckEncoder, Publish, Tend,
    ];

    public int Flags() => (_capture.Ring.Frozen ? StatusFlags.CaptureFrozen : 0) | (_axis.Homing ? StatusFlags.Homing : 0)
        | (_axis.Homed ? StatusFlags.Homed : 0) | (EncoderUnwell ? StatusFlags.EncoderUnwell : 0) | (_ready ? StatusFlags.DriveReady : 0);

    /// <summary>Names the fault that a check has come upon, if it is one.</summary>
    public void Judge(int nowUs)
    {
        Axis axis = _axis;
        int sinceUs = nowUs - _supervisor.ChangedUs;
        bool started = axis.DriveOn && (sinceUs > _readyUs || sinceUs < 0);
        Fault fault = _encoderFailed ? Fault.EncoderError
            : started && !_ready ? Fault.DriveNotReady
            : started && _machine.Current.Disagrees() ? Fault.CurrentMismatch
            : nowUs - axis.FedUs > _timeoutUs && axis.State == State.Enabled ? Fault.CommandTimeout
            : Fault.None;
        _encoderFailed = false;
        if (fault != Fault.None)
            _supervisor.Trip(fault, nowUs);
    }

    public void CountOverrun(int lateUs, int nowUs)
    {
        _axis.Registers[(int)Register.Overruns]++;
        if (nowUs - _overrunsSinceUs is > OverrunWindowUs or < 0)
        {
            _overrunsSinceUs = nowUs;
            _overruns = 0;
        }

        if ((++_overruns >= _mostOverruns || lateUs > LongestPauseUs) && _axis.DriveOn)
            _supervisor.Trip(Fault.Overruns, nowUs);
    }

    /// <summary>Runs in every frame. It sees to one thing at a time, the most urgent first.</summary>
    [Stage("supervisor")]
    public Changed CheckTimes(long measured, int nowUs)
    {
        _heartbeat?.Beat();
        _overdraw.Add();
        Axis axis = _axis;
        if (nowUs - axis.FedUs > _timeoutUs && axis.State == State.Enabled)
            _supervisor.Request(Chores.JudgeRest);
        else if (axis.GrantMilliwatts >= 0 && nowUs - axis.GrantLapsesUs >= 0)
            _supervisor.Request(Chores.Share | _supervisor.Rebudget);
        else if (_capture.Awaited == Trigger.Now ? nowUs - _capture.FreezeUs >= 0 : _capture.Awaited == Trigger.Limiter && (_machine.Ports.Commands & Limiter.Mask) != 0)
            _supervisor.Request(Chores.Capture);
        return Changed.Nothing;
    }

    [Stage("sensors")]
    private Changed CheckReady(long measured, int nowUs)
    {
        AnalogInput? line = _board.Ready;
        if (line is not null && !(_ready = line.Read() > AnalogInput.FullScale / 2) && _axis.DriveOn)
            _supervisor.Request(Chores.JudgeRest);
        return Changed.Nothing;
    }

    // One bad answer may be one bad frame.
    [Stage("supervisor")]
    private Changed CheckEncoder(long measured, int nowUs)
    {
        if (_machine.Current.Speed is >= NearlyStill or <= -NearlyStill)
            return Changed.Nothing;
        bool wasUnwell = EncoderUnwell;
        if ((EncoderUnwell = !_board.Encoder.IsHealthy()) && wasUnwell && _axis.State != State.Faulted)
        {
            _encoderFailed = true;
            _supervisor.Request(Chores.JudgeRest);
        }

        return Changed.Nothing;
    }

    [Stage("supervisor")]
    private Changed Tend(long measured, int nowUs)
    {
        Machine machine = _machine;
        _axis.Registers[(int)Register.BadCommandBytes] = machine.Port.BadBytes();
        machine.Limit.AllowForLoad(machine.Servo.Load);
        _supervisor.Request(Chores.Limits | Chores.ServiceClock);
        return Changed.Nothing;
    }

    [Stage("supervisor")]
    private Changed Publish(long measured, int nowUs)
    {
        Machine machine = _machine;
        int[] registers = _axis.Registers;
        registers[(int)Register.MotorCurrent] = machine.Current.Current;
        registers[(int)Register.BusMillivolts] = machine.Bus.Millivolts();
        registers[(int)Register.BadEncoderSamples] = _axis.Glitches.Total;
        registers[(int)Register.BusyUs] = _periodUs - machine.Ports.LeastSpareUs;
        registers[(int)Register.Load] = machine.Servo.Load;
        registers[(int)Register.Flags] = Flags();
        return Changed.Nothing;
    }
}
