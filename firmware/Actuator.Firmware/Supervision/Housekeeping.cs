using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Control.Loop;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Hal;
using Actuator.Hal.Encoders;

namespace Actuator.Firmware.Supervision;

/// <summary>The checks that can wait. They take turns, one in each frame.</summary>
public sealed class Housekeeping
{
    /// <summary>The frames in a round of all the turns.</summary>
    public const int Turns = 8;

    /// <summary>The ready line is read in this slot of every other frame.</summary>
    public const int ReadyPhase = 15;

    // Asking after its health disturbs an AS5047P's timing, and in motion it flags its own errors.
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
    private readonly int _timeoutUs;
    private readonly int _mostOverruns;
    private readonly int _periodUs;
    private readonly int _upkeep;
    private readonly bool _askedInMotion;
    private readonly SlowTask _checkReady;
    private readonly SlowTask _recheckEncoder;
    private bool _ready = true;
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
        _timeoutUs = values[Key.CommandTimeout] == 0 ? int.MaxValue : values.Microseconds(Key.CommandTimeout);
        _mostOverruns = values.Whole(Key.Overruns);
        _periodUs = machine.Tuning.Units.PeriodUs;

        // Each chore takes a slot from the link, and only the STM32's clock needs one.
        _upkeep = Chores.Limits | Chores.Restrain | (values.Whole(Key.Chip) == (int)ChipKind.Stm32F769 ? Chores.ServiceClock : 0);
        _askedInMotion = _board.Encoder is not As5047p;
        _checkReady = CheckReady;
        _recheckEncoder = RecheckEncoder;
        EncoderUnwell = !_board.Encoder.IsHealthy();
    }

    /// <summary>The task for each frame of a round.</summary>
    public SlowTask[] Round() =>
    [
        _overdraw.Check, CheckEncoder, Age, CheckEncoder, Publish, CheckEncoder, Tend, CheckEncoder,
    ];

    public int Flags() => (_capture.Ring.Frozen ? StatusFlags.CaptureFrozen : 0) | (_axis.Homing ? StatusFlags.Homing : 0)
        | (_axis.Homed ? StatusFlags.Homed : 0) | (EncoderUnwell ? StatusFlags.EncoderUnwell : 0)
        | (_ready ? StatusFlags.DriveReady : 0);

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
        {
            _supervisor.Accuse(Fault.CommandTimeout);
        }
        else if (axis.GrantMilliwatts >= 0 && nowUs - axis.GrantLapsesUs >= 0)
        {
            _supervisor.Request(Chores.Share | _supervisor.Rebudget);
        }
        else if (_capture.Awaited == Trigger.Now ? nowUs - _capture.FreezeUs >= 0
            : _capture.Awaited == Trigger.Limiter && (_machine.Ports.Commands & Limiter.Mask) != 0)
        {
            _supervisor.Request(Chores.Capture);
        }

        return Changed.Nothing;
    }

    [Stage("sensors")]
    public Changed CheckReady(long measured, int nowUs)
    {
        AnalogInput? line = _board.Ready;
        if (line is not null && !(_ready = line.Read() > AnalogInput.FullScale / 2) && _axis.DriveOn)
            _supervisor.Accuse(Fault.DriveNotReady);
        return Changed.Nothing;
    }

    // One bad answer may be one bad frame, so the ready line's next slot asks again.
    [Stage("supervisor")]
    private Changed CheckEncoder(long measured, int nowUs)
    {
        if ((_askedInMotion || _machine.Current.Speed is < NearlyStill and > -NearlyStill)
            && (EncoderUnwell = !_board.Encoder.IsHealthy()) && _axis.State != State.Faulted)
        {
            _machine.Ports.Tasks[ReadyPhase] = _recheckEncoder;
        }

        return Changed.Nothing;
    }

    [Stage("supervisor")]
    private Changed RecheckEncoder(long measured, int nowUs)
    {
        _machine.Ports.Tasks[ReadyPhase] = _checkReady;
        if (EncoderUnwell = !_board.Encoder.IsHealthy())
            _supervisor.Accuse(Fault.EncoderError);
        return Changed.Nothing;
    }

    [Stage("supervisor")]
    private Changed Age(long measured, int nowUs)
    {
        _capture.Forget(nowUs);
        _machine.Thermal.Update();
        return Changed.Nothing;
    }

    [Stage("supervisor")]
    private Changed Tend(long measured, int nowUs)
    {
        Machine machine = _machine;
        _axis.Registers[(int)Register.BadCommandBytes] = machine.Port.BadBytes();
        machine.Limit.AllowForLoad(machine.Servo.Load);
        _supervisor.Request(_upkeep);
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
