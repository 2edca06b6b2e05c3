using Actuator.Control;
using Actuator.Control.Estimation;
using Actuator.Control.Laws;
using Actuator.Control.Limits;
using Actuator.Control.References;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Firmware.Supervision;
using Actuator.Hal;
using Actuator.Hal.Drives;
using Actuator.Hal.Encoders;

namespace Actuator.Firmware;

/// <summary>
/// The period: wait, sense, estimate, control, limit, drive, record, and then one slot of slow work.
/// It is one method that loops because the interpreter reads a local in 32 instructions and a field in 173.
/// </summary>
public static class ControlLoop
{
    /// <summary>Runs until a command needs the loop stopped or the schedule finishes. Returns the longest period's work in µs.</summary>
    public static int Run(Machine machine, Slot[] schedule)
    {
        Clock clock = machine.Board.Clock;
        Encoder encoder = machine.Board.Encoder;
        Drive drive = machine.Board.Drive;
        PowerLimit limit = machine.Limit;
        Servo servo = machine.Servo;
        Supervisor supervisor = machine.Supervisor;
        Telemetry telemetry = machine.Telemetry;
        CommandPort port = machine.Port;
        Heartbeat? heartbeat = machine.Board.Heartbeat;
        Glitches glitches = machine.Axis.Glitches;
        SlowWork slow = new(machine);

        MotionModel model = machine.Tuning.Servo.Motion;
        long acceleration = model.Acceleration, alpha = model.Alpha, beta = model.Beta, speedPerVelocity = model.SpeedPerVelocity;
        int arrival = model.Arrival, earlyArrival = model.EarlyArrival, gate = model.Gate, drop = machine.Tuning.Power.Drop;
        int encoderSign = machine.Tuning.Values.Whole(Key.EncoderSign), periodUs = machine.Tuning.Units.PeriodUs;

        Capture capture = machine.Capture;
        int[] positions = capture.Positions, references = capture.References, speeds = capture.Speeds, commands = capture.Commands;
        int index = capture.Index, advance = capture.Frozen ? 0 : 1;

        int deadlineUs = clock.Start(periodUs) + (2 * periodUs), segmentUs = deadlineUs + (6 * periodUs), leastSpareUs = periodUs;
        long position = slow.Resume(), velocity = 0, missSum = 0, reference = position, rate = 0, curve = 0;
        int torque = 0, inFlight = 0, speedBias = 0, peakPower = int.MinValue, unbalanced = 0, unsent = 0, limited = 0;
        int skipMask = Telemetry.Off;
        Law law = servo.Law;

        for (int phase = 0; ; phase = (phase + 1) & (Wire.FramePeriods - 1))
        {
            int spareUs = clock.WaitUntil(deadlineUs += periodUs);
            if (spareUs < leastSpareUs)
                leastSpareUs = spareUs;
            if (spareUs < 0)
            {
                int skipped = slow.Overrun(-spareUs, deadlineUs, index);
                if (skipped > 0)
                {
                    // A late sample would read as speed, so wait for a deadline that can be met.
                    Observer.Coast(ref position, ref velocity, (torque * acceleration) >> 16, skipped);
                    reference += rate * skipped;
                    index = (index + advance) & (Capture.Size - 1);
                    unsent |= Limiter.Gap;
                    segmentUs += skipped * periodUs;
                    clock.WaitUntil(deadlineUs += skipped * periodUs);
                }
            }

            // What the shaft felt in the last period, through the delay and the current loop.
            int applied = ((inFlight * arrival) + (torque * earlyArrival)) >> 8;
            inFlight += torque - applied;
            long measured = Observer.Step(
                ref position, ref velocity, ref missSum, encoder.Read() * encoderSign, (applied * acceleration) >> 16,
                alpha, beta, gate, glitches);
            int speed = (int)((velocity * speedPerVelocity) >> 32);
            int command = limit.Apply(law.Demand(reference - measured, velocity, rate, inFlight), speed, inFlight);
            drive.Write(torque = command >> Limiter.Shift);

            unbalanced |= command;
            unsent |= command;
            speeds[index] = speed += speedBias;
            positions[index] = (int)(measured >> Scale.CountShift);
            references[index] = (int)(reference >> Scale.CountShift);
            commands[index] = command;
            int power = applied * (speed + ((applied * drop) >> Scale.UnitShift));
            if (power > peakPower)
                peakPower = power;

            switch (schedule[phase])
            {
                case Slot.Sample:
                    if ((phase & skipMask) != 0)
                        break;
                    telemetry.Sample(positions[index], references[index], speed, torque, peakPower, unsent);
                    peakPower = int.MinValue;
                    unsent = 0;
                    break;
                case Slot.Link:
                    if (supervisor.Chores != 0)
                        supervisor.DoChore(deadlineUs);
                    else if (port.Serve(measured, deadlineUs, segmentUs))
                        return slow.Suspend(position, index, leastSpareUs);
                    break;
                case Slot.Balance:
                    speedBias = servo.Balance(reference - measured, missSum, unbalanced, torque);
                    limited |= unbalanced;
                    missSum = unbalanced = 0;
                    break;
                case Slot.Reference:
                    Reference next = servo.Advance(measured, velocity, deadlineUs + periodUs);
                    law = servo.Law;
                    curve = next.Curve;
                    rate = next.Rate - curve;
                    reference = next.Position - rate;
                    segmentUs = deadlineUs + ((Scale.SegmentPeriods + 1) * periodUs);
                    break;
                case Slot.Motion:
                    heartbeat?.Beat();
                    machine.Motion.Check(measured, reference - measured, speed, command, deadlineUs);
                    break;
                case Slot.ReadCurrent:
                    machine.Current.Read(applied, command, speed);
                    break;
                case Slot.CheckCurrent:
                    slow.CheckCurrent(deadlineUs);
                    break;
                case Slot.Upkeep:
                    advance = slow.Upkeep(measured, index, limited, deadlineUs);
                    limited = 0;
                    break;
                case Slot.ReadSupply:
                    machine.Overdraw.ReadSupply();
                    break;
                case Slot.ReadBus:
                    if (machine.Homing.Active)
                        machine.Homing.Poll(measured, deadlineUs);
                    else
                        machine.Bus.Check(deadlineUs);
                    break;
                case Slot.Housekeeping:
                    machine.Housekeeping.TakeTurn(speed, deadlineUs);
                    break;
                case Slot.Status:
                    skipMask = telemetry.Begin(measured, servo.Mode, deadlineUs + periodUs);
                    break;
                case Slot.Send:
                    telemetry.Send(deadlineUs);
                    machine.Axis.Registers[(int)Register.BusyUs] = periodUs - leastSpareUs;
                    leastSpareUs = periodUs;
                    break;
                case Slot.Finish:
                    return slow.Suspend(position, index, leastSpareUs);
            }

            index = (index + advance) & (Capture.Size - 1);
            reference += rate;
            rate += curve;
        }
    }
}
