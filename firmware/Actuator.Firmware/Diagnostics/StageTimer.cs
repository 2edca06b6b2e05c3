using Actuator.Control;
using Actuator.Control.Estimation;
using Actuator.Control.Laws;
using Actuator.Control.Limits;
using Actuator.Firmware.Protocol;
using Actuator.Hal;

namespace Actuator.Firmware.Diagnostics;

/// <summary>The values are those of the wire.</summary>
public enum TimedStage
{
    Pacing,
    Encoder,
    Observer,
    Law,
    Limit,
    Drive,
    Analog,
    Telemetry,
}

/// <summary>Times a stage of the period on this very chip, by repeating it with the drive off.</summary>
public static class StageTimer
{
    public const int Stages = (int)TimedStage.Telemetry + 1;

    // Enough that a clock which ticks once a period resolves half a microsecond.
    private const int Repeats = 1000;

    /// <summary>The time of one call, less that of the loop around it.</summary>
    public static int Nanoseconds(Machine machine, TimedStage stage)
    {
        int elapsedUs = Repeat(machine, stage) - Repeat(machine, (TimedStage)Stages);
        return elapsedUs < 0 ? 0 : elapsedUs * (1000 / Repeats);
    }

    private static int Repeat(Machine machine, TimedStage stage)
    {
        Board board = machine.Board;
        AnalogInput? analog = board.MotorCurrent ?? board.BusVoltage;
        ServoModel model = machine.Tuning.Servo;
        Law law = model.TimeOptimal is null ? new Pid() : new TimeOptimal(model.TimeOptimal, model.Motion);
        var limit = new PowerLimit(machine.Tuning.Power);
        limit.SetBudget(Scale.Unit << 10, Scale.FullTorque << Limiter.Shift);
        var frame = new FrameWriter(1);
        var glitches = new Glitches();
        long position = 0, velocity = 0, missSum = 0, fast = model.Motion.NoLoadVelocity;

        board.Clock.Service();
        int startUs = board.Clock.NowUs();
        for (int i = 0; i < Repeats; i++)
        {
            switch (stage)
            {
                case TimedStage.Pacing:
                    board.Clock.WaitUntil(startUs);
                    break;
                case TimedStage.Encoder:
                    board.Encoder.Read();
                    break;
                case TimedStage.Observer:
                    Observer.Step(ref position, ref velocity, ref missSum, 0, 0, 1, 1, 1, glitches);
                    break;
                case TimedStage.Law:
                    law.Demand(Scale.MaxError, fast, 0, 0);
                    break;
                case TimedStage.Limit:
                    limit.Apply(Scale.Unit, Scale.Unit / 2, Scale.Unit);
                    break;
                case TimedStage.Drive:
                    board.Drive.Write(0);
                    break;
                case TimedStage.Analog when analog is not null:
                    analog.Read();
                    break;
                case TimedStage.Telemetry:
                    frame.Begin(0);
                    frame.Append(i, i, i, i);
                    break;
            }
        }

        return board.Clock.NowUs() - startUs;
    }
}
