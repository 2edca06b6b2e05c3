using System;
using System.Threading;
using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Control.Loop;
using Actuator.Firmware.Diagnostics;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Firmware.Supervision;
using Actuator.Hal;

namespace Actuator.Firmware;

/// <summary>Runs the loop, and between its runs, with the drive off, does the work that blocks or allocates.</summary>
public sealed class Application
{
    // A rehearsal has no commands and no faults, which can cost a little more than anything in it.
    public const int RehearsalPercent = 97;

    private readonly Board _board;
    private readonly Chip? _chip;
    private readonly Axis _axis = new();
    private readonly LoopPorts _ports = new();
    private readonly Capture _capture;
    private readonly Telemetry _telemetry;
    private readonly CommandPort _port;
    private Machine _machine;
    private SettingValues? _flashed;

    /// <param name="board">Its drive must be off.</param>
    /// <param name="chip">Null for a board that is not hardware.</param>
    /// <param name="tuning">Valid settings.</param>
    public Application(Board board, Chip? chip, Tuning tuning)
    {
        _board = board;
        _chip = chip;
        _capture = new Capture(_axis);
        _telemetry = new Telemetry(_axis, board.Link, _ports);
        _port = new CommandPort(board.Link, _axis, _ports, _capture);
        _machine = Build(tuning);
    }

    /// <summary>The entry point of every board. It never returns, and throws only if the board cannot be opened.</summary>
    public static void Run(Chip chip, byte[] builtInSettings)
    {
        var values = new SettingValues();
        if (SettingsImage.Read(builtInSettings, values, Scope.Wiring) < 0 || new Tuning(values).Problem is not null)
            throw new InvalidOperationException("No valid configuration is built in. Make the image with 'actuator build'.");

        Board board = chip.Open(values.ToWiring());
        try
        {
            SettingValues flashed = values.Copy();
            int saved = SavedSettings.Load(board.Storage, values);
            var application = new Application(board, chip, new Tuning(values)) { _flashed = flashed };
            application._axis.Registers[(int)Register.SavedSettings] = saved;
            while (true)
                application.ServeSafely();
        }
        finally
        {
            // The runtime leaves PWM and pins as they are when a thread dies.
            board.Drive.ForceOff();
        }
    }

    /// <summary>Runs the loop until a command needs it stopped, and returns that command.</summary>
    public Request RunLoop()
    {
        new Schedule(_machine).Run(_chip);
        return _port.Request;
    }

    /// <summary>Runs the loop, and serves the command that stops it.</summary>
    public void ServeSafely()
    {
        try
        {
            Request request = RunLoop();
            request.Value = 0;
            Status status = Serve(request);
            request.Answer(request.Value, status);
        }
        catch (Exception)
        {
            // Stay up, so that the host can see why the axis stopped.
            _board.Drive.ForceOff();
            _machine.Supervisor.Trip(Fault.InternalError, _board.Clock.NowUs());
            _machine.Supervisor.Finish(_axis.FaultUs);
            _capture.FreezeAfterException(_machine.Servo.SegmentUs, _axis.FaultUs);
            _axis.Homed = false;
            _port.Abandon();
            Thread.Sleep(0);
        }
    }

    private Status Serve(Request request)
    {
        switch (request.Command())
        {
            case Command.ApplySettings:
                return Apply(_machine.Staged, request);
            case Command.SaveSettings or Command.ForgetSettings:
                return Save(request.Command() == Command.SaveSettings ? _machine.Tuning.Values : null);
            case Command.LockStep when _chip is not null:
                // Nobody follows the real shaft meanwhile.
                _axis.Homed = false;
                LockStep.HostedBoard.Run(_board, _machine.Tuning.Values);
                return Status.Done;
            case Command.SelfTest:
                request.Value = SelfTest.Digest();
                return Status.Done;
            case Command.Measure when request.Option >= StageTimer.Stages:
                return Status.OutOfRange;
            case Command.Measure:
                request.Value = StageTimer.Nanoseconds(_machine, (TimedStage)request.Option);
                return Status.Done;
            default:
                return Status.UnknownCommand;
        }
    }

    private Status Apply(StagedSettings staged, Request request)
    {
        var tuning = new Tuning(staged.Values.Copy());
        staged.Discard();
        if (tuning.Problem is not null)
        {
            request.Value = (int)tuning.ProblemKey;
            return Status.InvalidSettings;
        }

        if (tuning.Values[Key.EncoderSign] != _machine.Tuning.Values[Key.EncoderSign])
        {
            _axis.Position = -_axis.Position;
            _axis.Origin = -_axis.Origin;
            _axis.Homed = false;
        }

        _machine = Build(tuning);
        return Status.Done;
    }

    private Status Save(SettingValues? values)
    {
        if (_board.Storage is null || _flashed is null)
            return Status.NotFitted;
        if (!SavedSettings.Save(_board.Storage, values, _flashed))
            return Status.StorageFailed;
        _axis.Registers[(int)Register.SavedSettings] = values is null ? SavedSettings.None : SavedSettings.Loaded;
        return Status.Done;
    }

    private Machine Build(Tuning tuning)
    {
        int busyUs =
            Rehearse(new Machine(tuning, _board, new Axis { Position = _axis.Position }, _capture, _telemetry, _port, _ports));
        _axis.Registers[(int)Register.WorstBusyUs] = busyUs;
        return new Machine(tuning, _board, _axis, _capture, _telemetry, _port, _ports)
        {
            KeepsRate = busyUs * 100 <= tuning.Units.PeriodUs * RehearsalPercent,
        };
    }

    // Runs a long move against the power limit while the drive is off and so deaf. That warms the path, and then times it.
    private int Rehearse(Machine stage)
    {
        stage.Limit.SetBudget(Scale.Unit << 6, Scale.FullTorque);
        stage.Limit.FindKnees(Limiter.Torque);
        stage.Servo.Plan();
        stage.Servo.PlanCurve();
        long far = stage.Axis.Position + Scale.MaxError;
        if (stage.Tuning.Servo.TimeOptimal is null)
        {
            stage.Servo.AimMove(far);
            stage.Servo.StartProfile(Mode.Move);
        }
        else
        {
            stage.Servo.StepTo(far);
        }

        new Schedule(stage).Rehearse(_chip);
        int busyUs = new Schedule(stage).Rehearse(_chip);
        _axis.Position = stage.Axis.Position;
        return busyUs;
    }
}
