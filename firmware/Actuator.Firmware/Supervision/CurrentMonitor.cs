using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Hal;

namespace Actuator.Firmware.Supervision;

/// <summary>
/// Reads the driver's current monitor, and checks it against the command. It learns its zero with the drive off.
/// </summary>
public sealed class CurrentMonitor
{
    private const int MismatchesInARow = 3;
    private const int DecayUs = 20_000;

    // Near the no-load speed a sagging supply, not a broken drive, is why the current falls short.
    private const int VoltageBoundSpeed = Scale.Unit * 5 / 8;

    private readonly AnalogInput? _input;
    private readonly int _torquePerCount;
    private readonly int _overcurrent;
    private readonly int _allowedError;
    private readonly int _quietGap;
    private readonly Axis _axis;
    private readonly Supervisor _supervisor;
    private int _zero;
    private int _raw;
    private int _applied;
    private int _command;
    private int _mismatches;

    /// <summary>
    /// The last reading as a Q14 torque, or the model's if no monitor is fitted, up to the overcurrent level. Valid after
    /// <see cref="Check"/>.
    /// </summary>
    public int Current;

    /// <summary>The sum of its squares, Q14, since the thermal model last took it.</summary>
    public int Squares;

    /// <summary>The speed when it was read.</summary>
    public int Speed;

    public CurrentMonitor(Machine machine)
    {
        SettingValues values = machine.Tuning.Values;
        AnalogInput? input = _input = machine.Board.MotorCurrent;
        _axis = machine.Axis;
        _supervisor = machine.Supervisor;
        _overcurrent = (int)(values.Share(Key.Overcurrent) * Scale.Unit);
        _allowedError = (int)(values.Share(Key.CurrentError) * Scale.Unit);
        _quietGap = (int)Real.Min(_allowedError, _overcurrent - Scale.Unit - 1);
        if (input is null)
            return;

        // Q6. Full current spans at least 64 counts, so this is at most 2^14.
        double ampsPerCount = values[Key.AdcVolts] / AnalogInput.FullScale / values[Key.CurrentVoltsPerAmp];
        _torquePerCount = (int)(values[Key.DriveSign] * 64 * Scale.Unit * ampsPerCount / values[Key.MaxCurrent]);
        for (int i = 0; i < 16; i++)
            _zero += input.Read();
        _raw = _axis.Registers[(int)Register.CurrentOffset] = _zero >> 4;
    }

    /// <summary>False if the monitor rests near a rail, as it does when it is unplugged.</summary>
    public bool HasSaneZero() => _input is null
        || (_zero >> 4 > AnalogInput.FullScale / 8 && _zero >> 4 < AnalogInput.FullScale * 7 / 8);

    [Stage("sensors")]
    public void Read(int applied, int command, int speed)
    {
        AnalogInput? input = _input;
        if (input is not null)
            _raw = input.Read();
        _applied = applied;
        _command = command;
        Speed = speed;
    }

    /// <summary>Converts the last reading, and asks for a closer look if it is not what was commanded.</summary>
    public void Check(int nowUs)
    {
        if (_axis.DriveOn)
        {
            // The zero is Q4, so the difference is under 2^16. The overcurrent level is at most 2^15.
            int current = _input is null ? _applied : (((_raw << 4) - _zero) * _torquePerCount) >> 10;
            int gap = current - _applied;
            Current = current = current > _overcurrent ? _overcurrent : -current > _overcurrent ? -_overcurrent : current;
            Squares += (current * current) >> Scale.UnitShift;
            if (gap > _quietGap || -gap > _quietGap)
                _supervisor.Request(Chores.JudgeCurrent);
            else
                _mismatches = 0;
            return;
        }

        Current = _mismatches = 0;
        if (_input is not null && nowUs - _supervisor.ChangedUs is > DecayUs or < 0)
            _zero += ((_raw << 4) - _zero) >> 3;
    }

    public void Judge(int nowUs)
    {
        int current = Current, applied = _applied, torque = _command >> Limiter.Shift, sign = (applied >> 31) | 1;
        if (current * current >= _overcurrent * _overcurrent)
        {
            _supervisor.Trip(Fault.Overcurrent, nowUs);
            return;
        }

        // While the torque changes, the current is anywhere between what has arrived and what was last commanded.
        bool explained = current > applied
            ? current - _allowedError <= (torque > applied ? torque : applied)
            : current + _allowedError >= (torque < applied ? torque : applied);
        if (explained || (Speed * sign > VoltageBoundSpeed && (applied - current) * sign > 0))
            _mismatches = 0;
        else if (++_mismatches >= MismatchesInARow)
            _supervisor.Accuse(Fault.CurrentMismatch);
    }
}
