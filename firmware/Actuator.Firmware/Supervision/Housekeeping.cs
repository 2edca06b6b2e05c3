using Actuator.Control;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Hal;

namespace Actuator.Firmware.Supervision;

/// <summary>The checks that can wait: they take turns, one in each frame.</summary>
public sealed class Housekeeping
{
    public const int Turns = 5;

    // Asking after the encoder's health disturbs an AS5047P's timing, and in motion a cut wire shows anyway.
    private const int NearlyStill = Scale.Unit / 16;
    private const int OverrunWindowUs = 1_000_000;
    private const int LongestPauseUs = 20_000;

    private readonly Machine _machine;
    private readonly Axis _axis;
    private readonly Board _board;
    private readonly Supervisor _supervisor;
    private readonly int _readyUs;
    private readonly int _timeoutUs;
    private readonly int _mostOverruns;
    private int _turn;
    private bool _ready = true;
    private int _unwell;
    private int _overruns;
    private int _overrunsSinceUs;

    public Housekeeping(Machine machine)
    {
        SettingValues values = machine.Tuning.Values;
        _machine = machine;
        _axis = machine.Axis;
        _board = machine.Board;
        _supervisor = machine.Supervisor;
        _readyUs = values.Microseconds(Key.ReadyTime);
        _timeoutUs = values.Microseconds(Key.CommandTimeout);
        _mostOverruns = values.Whole(Key.Overruns);
        _unwell = _board.Encoder.IsHealthy() ? 0 : 1;
    }

    public bool IsEncoderWell() => _unwell == 0;

    public int Flags() => (_machine.Capture.Frozen ? StatusFlags.CaptureFrozen : 0) | (_machine.Homing.Active ? StatusFlags.Homing : 0)
        | (_axis.Homed ? StatusFlags.Homed : 0) | (_unwell != 0 ? StatusFlags.EncoderUnwell : 0) | (_ready ? StatusFlags.DriveReady : 0);

    [Stage("supervisor")]
    public void TakeTurn(int speed, int nowUs)
    {
        switch (_turn = (_turn + 1) % Turns)
        {
            case 0:
                CheckReady(nowUs);
                break;
            case 1:
                _machine.Thermal.Update(nowUs);
                break;
            case 2:
                if (speed is < NearlyStill and > -NearlyStill)
                    CheckEncoder(nowUs);
                break;
            case 3:
                _machine.Overdraw.Check(nowUs);
                _board.Clock.Service();
                break;
            default:
                Publish();
                break;
        }
    }

    /// <summary>The time-outs, which run in every frame.</summary>
    public void CheckTimes(int nowUs)
    {
        if (_axis.State == State.Enabled && _timeoutUs != 0 && nowUs - _axis.FedUs > _timeoutUs)
            _supervisor.Trip(Fault.CommandTimeout, nowUs);
        else if (_axis.GrantMilliwatts >= 0 && _machine.Budget.Lapse(nowUs))
            _supervisor.RefreshBudget();
    }

    public void CountOverrun(int lateUs, int nowUs)
    {
        _axis.Registers[(int)Register.Overruns]++;
        if (nowUs - _overrunsSinceUs is > OverrunWindowUs or < 0)
        {
            _overrunsSinceUs = nowUs;
            _overruns = 0;
        }

        if ((++_overruns >= _mostOverruns || lateUs > LongestPauseUs) && _axis.State is State.Enabled or State.Braking)
            _supervisor.Trip(Fault.Overruns, nowUs);
    }

    private void CheckReady(int nowUs)
    {
        AnalogInput? line = _board.Ready;
        if (line is null || (_ready = line.Read() > AnalogInput.FullScale / 2) || _axis.State is State.Disabled or State.Faulted)
            return;
        int sinceUs = nowUs - _supervisor.ChangedUs;
        if (sinceUs > _readyUs || sinceUs < 0)
            _supervisor.Trip(Fault.DriveNotReady, nowUs);
    }

    // One bad answer may be one bad frame.
    private void CheckEncoder(int nowUs)
    {
        if (_board.Encoder.IsHealthy())
            _unwell = 0;
        else if (_unwell == 0)
            _unwell = 1;
        else if (_axis.State != State.Faulted)
            _supervisor.Trip(Fault.EncoderError, nowUs);
    }

    private void Publish()
    {
        Machine machine = _machine;
        int[] registers = _axis.Registers;
        registers[(int)Register.MotorCurrent] = machine.Current.Current;
        registers[(int)Register.BusMillivolts] = machine.Bus.Millivolts();
        registers[(int)Register.BadEncoderSamples] = _axis.Glitches.Total;
        registers[(int)Register.Load] = machine.Servo.Load;
        registers[(int)Register.Flags] = Flags();
    }
}
