using System.Threading;
using Actuator.Control;
using Actuator.Control.Loop;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Firmware.Supervision;
using Actuator.Hal;

namespace Actuator.Firmware;

/// <summary>
/// Joins the HAL and the slow work to the loop. Each of a frame's 32 periods has one slot, of about 8,000 instructions.
/// </summary>
public sealed class Schedule(Machine machine)
{
    private const Slot S = Slot.Sample, B = Slot.Balance, R = Slot.Reference, L = Slot.Link, T = Slot.Task;
    private const int HousekeepingPhase = 24;

    private readonly SlowTask[] _round = machine.Housekeeping.Round();
    private readonly int _periodUs = machine.Tuning.Units.PeriodUs;
    private readonly bool _yields = !machine.Board.Link.NeedsPump;
    private readonly Telemetry _telemetry = machine.Telemetry;
    private readonly Heartbeat? _heartbeat = machine.Board.Heartbeat;
    private readonly CurrentMonitor _current = machine.Current;
    private SlowTask[] _tasks = null!;
    private int _turn;

    /// <summary>Runs the loop until a command needs it stopped.</summary>
    public void Run(Chip? chip) => Run(chip, rehearsing: false);

    /// <summary>Runs one frame that hears and says nothing, and returns the longest period's work in microseconds.</summary>
    public int Rehearse(Chip? chip)
    {
        Run(chip, rehearsing: true);
        return _periodUs - machine.Ports.LeastSpareUs;
    }

    private void Run(Chip? chip, bool rehearsing)
    {
        Machine parts = machine;
        Board board = parts.Board;
        LoopPorts ports = parts.Ports;
        ports.Wait = board.Clock.WaitUntil;
        ports.Read = board.Encoder.Read;
        ports.Write = board.Drive.Write;
        ports.Late = RunLate;
        ports.Sample = _telemetry.Sample;
        ports.Watch = parts.Motion.Check;
        ports.Gauge = _current.Read;
        Lay(ports, rehearsing);
        _telemetry.Restart(rehearsing);
        chip?.CollectGarbage();

        // The loop takes over a period to load its locals.
        int startUs = board.Clock.Start(_periodUs) + (4 * _periodUs);
        parts.Capture.Restart(parts.Motion.StartUs = startUs);
        parts.Servo.SegmentUs = startUs - (3 * _periodUs);
        ports.Position = FindShaft();
        ServoLoop.Run(ports, parts.Servo, parts.Limit, parts.Axis.Glitches, parts.Capture.Ring, startUs);
        parts.Axis.Position = ports.Position;
    }

    // A check is followed closely by a link slot, which carries out its verdict.
    private void Lay(LoopPorts ports, bool rehearsing)
    {
        ports.Schedule =
        [
            T, S, B, L, R, S, Slot.Watch, L,
            Slot.Gauge, S, B, L, R, S, T, L,
            T, S, B, L, R, S, Slot.Watch, L,
            T, S, B, T, R, S, T, T,
        ];
        SlowTask[] tasks = _tasks = ports.Tasks = new SlowTask[Wire.FramePeriods];
        tasks[0] = _telemetry.Begin;
        tasks[Homing.Phase] = machine.Bus.Check;
        tasks[14] = CheckCurrent;
        tasks[HousekeepingPhase] = _round[_turn];
        tasks[27] = machine.Housekeeping.CheckTimes;
        tasks[30] = rehearsing ? Finish : _telemetry.Send;
        tasks[31] = Prepare;

        // These cost the link a slot each.
        if (machine.Tuning.Values[Key.TaperEnd] != 0)
            Borrow(ports, 3, machine.Bus.Check);
        if (!_yields)
            Borrow(ports, 11, machine.Port.Pump);
        if (machine.Board.SupplyCurrent is not null)
            Borrow(ports, _yields ? 11 : 19, machine.Overdraw.ReadSupply);
        for (int phase = 0; rehearsing && phase < Wire.FramePeriods; phase++)
        {
            if (ports.Schedule[phase] == L)
                Borrow(ports, phase, Rest);
        }

        // The ready line takes a slot from the link in every other frame, so the loop is given two frames.
        var twoFrames = new Slot[2 * Wire.FramePeriods];
        for (int phase = 0; phase < twoFrames.Length; phase++)
            twoFrames[phase] = ports.Schedule[phase % Wire.FramePeriods];
        ports.Schedule = twoFrames;
        Borrow(ports, Housekeeping.ReadyPhase, machine.Housekeeping.CheckReady);
    }

    private static void Borrow(LoopPorts ports, int phase, SlowTask task)
    {
        ports.Schedule[phase] = T;
        ports.Tasks[phase] = task;
    }

    private static Changed Rest(long measured, int nowUs) => Changed.Nothing;

    private static Changed Finish(long measured, int nowUs) => Changed.Everything;

    // The shaft may have moved while the loop was stopped, and an AS5047P's first answer is from before then.
    private long FindShaft()
    {
        long position = machine.Axis.Position;
        machine.Board.Encoder.Read();
        int sample = machine.Board.Encoder.Read() * machine.Tuning.Servo.Motion.EncoderSign;
        return (sample & 1) != 0 ? position : position + (sample - (int)position);
    }

    [Stage("pacing")]
    private int RunLate(int lateUs, int deadlineUs)
    {
        machine.Housekeeping.CountOverrun(lateUs, deadlineUs);
        if (lateUs <= _periodUs >> 4)
            return 0;

        // This reckoning takes time too.
        int skipped = ((lateUs + (_periodUs >> 2)) / _periodUs) + 1;
        machine.Servo.Skip(skipped);
        machine.Capture.Skip(skipped);
        return skipped;
    }

    [Stage("supervisor")]
    private Changed CheckCurrent(long measured, int nowUs)
    {
        _heartbeat?.Beat();
        _current.Check(nowUs);
        return Changed.Nothing;
    }

    [Stage("telemetry")]
    private Changed Prepare(long measured, int nowUs)
    {
        // The runtime would otherwise end this thread's turn every 20 ms, in a period with no time for it. A pump ends it too.
        if (_yields)
            Thread.Sleep(0);
        _tasks[HousekeepingPhase] = _round[_turn = (_turn + 1) % Housekeeping.Turns];
        return _telemetry.Prepare(measured, machine.Servo.Mode);
    }
}
