using Actuator.Virtual;

namespace System.Device.Pwm;

[StandsFor("System.Device.Pwm")]
public class PwmChannel
{
    private readonly ChipBackend _chip = ChipBackend.Current;
    private readonly int _pin;

    private PwmChannel(int pin) => _pin = pin;

    public double DutyCycle
    {
        get;
        set
        {
            field = value is >= 0 and <= 1 ? value : throw new ArgumentOutOfRangeException(nameof(value));
            _chip.SetPwmDuty(_pin, (int)(value * 10000));
        }
    }

    /// <summary>Returns null for a pin without a timer. The real library has no nullable annotations to say so.</summary>
    public static PwmChannel CreateFromPin(int pin, int frequency = 400, double dutyCyclePercentage = 0.5) =>
        ChipBackend.Current.OpenPwm(pin, frequency) ? new PwmChannel(pin) { DutyCycle = dutyCyclePercentage } : null!;

    public void Start() => _chip.RunPwm(_pin, true);

    public void Stop() => _chip.RunPwm(_pin, false);
}
