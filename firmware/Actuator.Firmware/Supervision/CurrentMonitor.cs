using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;
using Actuator.Hal;

namespace Actuator.Firmware.Supervision;

/// <summary>Reads the driver's current monitor, and checks it against the command. It learns its zero with the drive off.</summary>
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
    private readonly int _readyUs;
    private readonly Axis _axis;
    private readonly Supervisor _supervisor;
    private int _zero;
    private int _raw;
    private int _applied;
    private int _command;
    private int _mismatches;

    /// <summary>The last reading as a Q14 torque, or the model's if no monitor is fitted. Valid after <see cref="Check"/>.</summary>
    public int Current;

    /// <summary>The speed when it was read.</summary>
    public int Speed;

    public CurrentMonitor(Tuning tuning, AnalogInput? input, Axis axis, Supervisor supervisor)
    {
        SettingValues values = tuning.Values;
        _input = input;
        _axis = axis;
        _supervisor = supervisor;
        _overcurrent = (int)(values.Share(Key.Overcurrent) * Scale.Unit);
        _allowedError = (int)(values.Share(Key.CurrentError) * Scale.Unit);
        _readyUs = values.Microseconds(Key.ReadyTime);
        if (input is null)
            return;

        // Q6. Full current spans at least 64 counts, so this is at most 2^14.
        double ampsPerCount = values[Key.AdcVolts] / AnalogInput.FullScale / values[Key.CurrentVoltsPerAmp];
        _torquePerCount = (int)(values[Key.DriveSign] * 64 * Scale.Unit * ampsPerCount / values[Key.MaxCurrent]);
        for (int i = 0; i < 16; i++)
            _zero += input.Read();
        _raw = axis.Registers[(int)Register.CurrentOffset] = _zero >> 4;
    }

    /// <summary>False if the monitor rests near a rail, as it does when it is unplugged.</summary>
    public bool HasSaneZero() => _input is null || (_zero >> 4 > AnalogInput.FullScale / 8 && _zero >> 4 < AnalogInput.FullScale * 7 / 8);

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

    /// <summary>Judges the last reading, and returns it.</summary>
    public int Check(int nowUs)
    {
        int applied = _applied;
        // The zero is Q4, so the difference is under 2^16.
        int current = Current = _input is null ? applied : (((_raw << 4) - _zero) * _torquePerCount) >> 10;
        int sinceUs = nowUs - _supervisor.ChangedUs;
        if (_axis.State is State.Disabled or State.Faulted)
        {
            if (sinceUs is > DecayUs or < 0)
                _zero += ((_raw << 4) - _zero) >> 3;
            _mismatches = 0;
        }
        else if (current > _overcurrent || current < -_overcurrent)
        {
            _supervisor.Trip(Fault.Overcurrent, nowUs);
        }
        else if (current - applied <= _allowedError && applied - current <= _allowedError)
        {
            _mismatches = 0;
        }
        else if (sinceUs > _readyUs || sinceUs < 0)
        {
            CountMismatch(current, applied, nowUs);
        }

        return current;
    }

    private void CountMismatch(int current, int applied, int nowUs)
    {
        // While the torque changes, the current is anywhere between what has arrived and what was last commanded.
        int sign = applied < 0 ? -1 : 1;
        int torque = _command >> Limiter.Shift;
        bool between = current > applied ? current <= torque + _allowedError : current >= torque - _allowedError;
        bool voltageBound = Speed * sign > VoltageBoundSpeed && current * sign < applied * sign;
        _mismatches = between || voltageBound ? 0 : _mismatches + 1;
        if (_mismatches >= MismatchesInARow)
            _supervisor.Trip(Fault.CurrentMismatch, nowUs);
    }
}
