using Actuator.Control;
using Actuator.Control.Limits;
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

    /// <summary>A rehearsal of the dearest periods fitted in the period. Until one has, the drive cannot be enabled.</summary>
    public bool KeepsRate;

    public Machine(Tuning tuning, Board board, Axis axis, Capture capture, Telemetry telemetry, CommandPort port)
    {
        Tuning = tuning;
        Board = board;
        Axis = axis;
        Capture = capture;
        Telemetry = telemetry;
        Port = port;
        SettingValues values = tuning.Values;
        board.Drive.Configure(values[Key.DriveSign] * values[Key.MaxCurrent] / values[Key.FullScaleCurrent]);
        board.Link.Start(tuning.Units.PeriodUs);
        capture.Configure(tuning.Units.PeriodUs);

        Limit = new PowerLimit(tuning.Power);
        Servo = new Servo(tuning.Servo, Limit);
        Budget = new Budget(tuning, axis, Limit);
        Supervisor = new Supervisor(axis, board.Drive, Servo, Limit, Budget, capture);
        Motion = new MotionMonitor(tuning, axis, Servo, Supervisor);
        Current = new CurrentMonitor(tuning, board.MotorCurrent, axis, Supervisor);
        Bus = new BusMonitor(tuning, board.BusVoltage, axis, Supervisor, Limit);
        Overdraw = new OverdrawMonitor(tuning, board, axis, Budget, Supervisor);
        Thermal = new Thermal(tuning, Housekeeping.Turns * Wire.FramePeriods, axis, Budget, Supervisor);
        Homing = new Homing(tuning, board.HomeSwitch, axis, Servo, Motion, Supervisor);
        Housekeeping = new Housekeeping(this);
        port.Commands = new Commands(this, port);
    }
}
