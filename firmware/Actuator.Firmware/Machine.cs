using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Control.Loop;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Firmware.Supervision;
using Actuator.Hal;

namespace Actuator.Firmware;

/// <summary>The parts that one set of settings makes, joined up. New settings make a new machine, with the drive off.</summary>
public sealed class Machine
{
    public readonly Tuning Tuning;
    public readonly Board Board;
    public readonly Axis Axis;
    public readonly Capture Capture;
    public readonly Telemetry Telemetry;
    public readonly CommandPort Port;
    public readonly LoopPorts Ports;
    public readonly PowerLimit Limit;
    public readonly Servo Servo;
    public readonly Budget Budget;
    public readonly Supervisor Supervisor;
    public readonly MotionMonitor Motion;
    public readonly CurrentMonitor Current;
    public readonly BusMonitor Bus;
    public readonly OverdrawMonitor Overdraw;
    public readonly Thermal Thermal;
    public readonly Homing Homing;
    public readonly Housekeeping Housekeeping;
    public readonly StagedSettings Staged;

    /// <summary>A rehearsal of the dearest periods fitted in the period. Until one has, the drive cannot be enabled.</summary>
    public bool KeepsRate;

    public Machine(Tuning tuning, Board board, Axis axis, Capture capture, Telemetry telemetry, CommandPort port, LoopPorts ports)
    {
        Tuning = tuning;
        Board = board;
        Axis = axis;
        Capture = capture;
        Telemetry = telemetry;
        Port = port;
        Ports = ports;
        SettingValues values = tuning.Values;
        board.Drive.Configure(values[Key.DriveSign] * values[Key.MaxCurrent] / values[Key.FullScaleCurrent]);
        board.Link.Start(tuning.Units.PeriodUs);
        capture.Configure(telemetry.PeriodUs = tuning.Units.PeriodUs);

        Limit = new PowerLimit(tuning.Power);
        Servo = new Servo(tuning.Servo, Limit);

        // Each part takes what it needs from those before it.
        Budget = new Budget(tuning, axis);
        Supervisor = new Supervisor(this);
        Motion = new MotionMonitor(this);
        Current = new CurrentMonitor(this);
        Bus = new BusMonitor(this);
        Overdraw = new OverdrawMonitor(this);
        Thermal = new Thermal(this);
        Homing = new Homing(this);
        Housekeeping = new Housekeeping(this);
        Staged = new StagedSettings(this);
        new SystemCommands(this).Install(port.Handlers);
        new StateCommands(this).Install(port.Handlers);
        new MotionCommands(this).Install(port.Handlers);
    }
}
