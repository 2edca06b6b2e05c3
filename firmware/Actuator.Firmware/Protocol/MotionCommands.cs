using Actuator.Control;
using Actuator.Control.References;
using Actuator.Firmware.Settings;
using Actuator.Firmware.Supervision;

namespace Actuator.Firmware.Protocol;

/// <summary>Checks a motion command against the state and the limits, and hands it to the servo.</summary>
public sealed class MotionCommands(Machine machine, Request request)
{
    private const int Relative = 1, AtOnce = 1;

    private readonly Axis _axis = machine.Axis;
    private readonly Servo _servo = machine.Servo;
    private readonly Homing _homing = machine.Homing;
    private readonly long _minPosition = machine.Motion.MinPosition;
    private readonly long _maxPosition = machine.Motion.MaxPosition;
    private readonly long _noLoadVelocity = machine.Tuning.Servo.Motion.NoLoadVelocity;
    private readonly int _segmentUs = Scale.SegmentPeriods * machine.Tuning.Units.PeriodUs;
    private int _fromFrequency;
    private int _toFrequency;

    public Status Obey(Command command, int option, long payload, long measured, int segmentUs)
    {
        if (_axis.State != State.Enabled)
            return _axis.Fault == Fault.None ? Status.NeedsDriveOn : Status.Faulted;
        // Only a stop interrupts homing.
        if (_homing.Active && command != Command.Stop)
            return Status.NotReady;
        if (command == Command.SetPoint)
            return SetPoint(option, payload, measured, segmentUs);

        Status status = command switch
        {
            Command.ChirpBand => SetBand((int)payload, (int)(payload >> 32)),
            Command.Stop => Stop(measured),
            Command.Step or Command.Move => GoTo(command, option, payload),
            Command.Velocity => Jog(payload, measured),
            Command.Torque => SetTorque(option, payload),
            Command.Chirp => StartChirp((int)payload, (int)(payload >> 32)),
            _ => _homing.Start(segmentUs),
        };
        if (status != Status.Done || command == Command.ChirpBand)
            return status;

        // A chirp spends its first segment changing mode.
        if (command == Command.Chirp)
            segmentUs += _segmentUs;
        machine.Capture.Fire(Trigger.Motion, segmentUs);
        request.HasValue = true;
        request.Value = segmentUs;
        return status;
    }

    private Status Stop(long measured)
    {
        if (_homing.Active)
            _homing.Abandon(measured);
        _servo.Stop();
        return Status.Done;
    }

    private Status GoTo(Command command, int option, long counts)
    {
        if (counts > Units.MaxCounts || counts < -Units.MaxCounts)
            return Status.OutOfRange;
        long origin = _axis.Origin;
        long target = (counts << Scale.CountShift) + (option == Relative ? _servo.Anchor() - origin : 0);
        if (target < _minPosition || target > _maxPosition)
            return Status.BeyondTravel;
        if (command == Command.Step)
            _servo.StepTo(origin + target);
        else
            _servo.MoveTo(origin + target);
        return Status.Done;
    }

    private Status Jog(long velocity, long measured)
    {
        if (velocity > _noLoadVelocity || velocity < -_noLoadVelocity)
            return Status.OutOfRange;
        long end = _axis.Origin + (velocity < 0 ? _minPosition : _maxPosition);
        if (velocity == 0)
            _servo.Stop();
        else if (velocity < 0 ? end > measured : end < measured)
            return Status.BeyondTravel;
        else
            _servo.Jog(end, velocity < 0 ? -velocity : velocity);
        return Status.Done;
    }

    private Status SetTorque(int option, long torque)
    {
        if (torque > Scale.Unit || torque < -Scale.Unit)
            return Status.OutOfRange;
        _servo.SetTorque((int)torque, option == AtOnce);
        return Status.Done;
    }

    private Status SetBand(int from, int to)
    {
        if (from < 0 || to < 0 || from > Chirp.MaxFrequency || to > Chirp.MaxFrequency)
            return Status.OutOfRange;
        _fromFrequency = from;
        _toFrequency = to;
        return Status.Done;
    }

    private Status StartChirp(int amplitude, int periods)
    {
        if (amplitude < 0 || amplitude > Chirp.MaxAmplitude || periods < 1)
            return Status.OutOfRange;
        long centre = _servo.Anchor();
        long fromOrigin = centre - _axis.Origin;
        long reach = (long)amplitude << 8;
        if (fromOrigin - reach < _minPosition || fromOrigin + reach > _maxPosition)
            return Status.BeyondTravel;
        _servo.StartChirp(centre, amplitude, _fromFrequency, _toFrequency, periods);
        return Status.Done;
    }

    // The position and the time are sent as their low bits, and mean the nearest value that has them.
    private Status SetPoint(int timeByte, long payload, long measured, int segmentUs)
    {
        long origin = _axis.Origin;
        long position = (((payload << Scale.CountShift) + origin - measured) << 16 >> 16) + measured;
        if (position - origin < _minPosition || position - origin > _maxPosition)
            return Status.BeyondTravel;
        _servo.Follow(
            position,
            ((payload << 16 >> 48) * _noLoadVelocity) >> 15,
            (int)(payload >> 48),
            segmentUs + (((timeByte << 8) - segmentUs) << 16 >> 16));
        return Status.Done;
    }
}
