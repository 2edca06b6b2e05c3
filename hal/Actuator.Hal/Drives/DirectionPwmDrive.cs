using System.Device.Pwm;
using Actuator.Hal.Timing;

namespace Actuator.Hal.Drives;

/// <summary>The duty is the size of the torque, rounded down, and a high direction pin is forward.</summary>
public sealed class DirectionPwmDrive(PwmChannel pwm, OutputPin direction, OutputPin enable) : PinDrive(enable)
{
    private double _configuredDutyPerTorque;
    private double _dutyPerTorque;
    private bool _reversed;
    private int _lastSign = 1;

    public override void Configure(double share)
    {
        _reversed = share < 0;
        _configuredDutyPerTorque = (_reversed ? -share : share) / Unit;
        _lastSign = 1;
    }

    [Stage("drive")]
    public override void Write(int torque)
    {
        int sign = torque >> 31;
        pwm.DutyCycle = ((torque ^ sign) - sign) * _dutyPerTorque;
        if (sign != _lastSign)
        {
            _lastSign = sign;
            direction.Set(sign != 0 == _reversed);
        }
    }

    protected override void SetLive(bool live) => _dutyPerTorque = live ? _configuredDutyPerTorque : 0;
}
