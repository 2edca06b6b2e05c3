using Actuator.Control;
using Actuator.Control.Estimation;
using Actuator.Control.Limits;
using Actuator.Control.Loop;
using Actuator.Hal;

namespace Actuator.Firmware.Diagnostics;

/// <summary>The values are those of the wire.</summary>
public enum TimedStage
{
    Pacing,
    Encoder,

    /// <summary>The observer, the law, the power limit and the capture.</summary>
    Control,
    Drive,
    Analog,
    Telemetry,
}

/// <summary>Times a stage of the period on this very chip, by repeating it with the drive off.</summary>
public sealed class StageTimer
{
    public const int Stages = (int)TimedStage.Telemetry + 1;

    // Enough that a clock which ticks once a period resolves half a microsecond. The total in µs is then one pass in ns.
    private const int Repeats = 1000;

    private int _periods;

    public static int Nanoseconds(Machine machine, TimedStage stage)
    {
        int elapsedUs = stage == TimedStage.Control
            ? new StageTimer().RepeatControl(machine)
            : Repeat(machine, stage) - Repeat(machine, (TimedStage)Stages);
        return elapsedUs < 0 ? 0 : elapsedUs;
    }

    private static int Repeat(Machine machine, TimedStage stage)
    {
        Board board = machine.Board;
        AnalogInput? analog = board.MotorCurrent ?? board.BusVoltage;
        board.Clock.Service();
        int startUs = board.Clock.NowUs();
        for (int i = 0; i < Repeats; i++)
        {
            machine.Telemetry.Start(0);
            switch (stage)
            {
                case TimedStage.Pacing:
                    board.Clock.NowUs();
                    break;
                case TimedStage.Encoder:
                    board.Encoder.Read();
                    break;
                case TimedStage.Drive:
                    board.Drive.Write(0);
                    break;
                case TimedStage.Analog when analog is not null:
                    analog.Read();
                    break;
                case TimedStage.Telemetry:
                    machine.Telemetry.Sample(i, i, i, i, i, i);
                    break;
            }
        }

        return board.Clock.NowUs() - startUs;
    }

    private static int Wait(int deadlineUs) => 1;

    private static int Read() => 0;

    private static void Write(int torque)
    {
    }

    // The loop on ports that do nothing, with a budget so small that it works out the power limit in every period.
    private int RepeatControl(Machine machine)
    {
        var limit = new PowerLimit(machine.Tuning.Power);
        limit.SetBudget(Scale.Unit << 2, Scale.FullTorque);
        limit.FindKnees(Limiter.Torque);
        var servo = new Servo(machine.Tuning.Servo, limit);
        var ports = new LoopPorts { Wait = Wait, Read = Read, Write = Write, Schedule = [Slot.Link], Link = Count };
        Clock clock = machine.Board.Clock;
        clock.Service();
        int startUs = clock.NowUs();
        ServoLoop.Run(ports, servo, limit, new Glitches(), new Ring(), startUs);
        return clock.NowUs() - startUs;
    }

    private Changed Count(long measured, int nowUs) => ++_periods < Repeats ? Changed.Nothing : Changed.Everything;
}
