using System.Device.Gpio;

namespace Actuator.Hal;

/// <summary>A digital output. Only <c>Toggle</c> allocates nothing, so the level is tracked here.</summary>
public sealed class OutputPin
{
    private readonly GpioPin _pin;
    private bool _high;

    /// <summary>Opens the pin low.</summary>
    public OutputPin(GpioController controller, int number)
    {
        _pin = controller.OpenPin(number, PinMode.Output);
        ForceLow();
    }

    public void Set(bool high)
    {
        if (high != _high)
        {
            _pin.Toggle();
            _high = high;
        }
    }

    /// <summary>Drives the pin low whatever it is thought to be. This allocates.</summary>
    public void ForceLow()
    {
        _pin.Write(PinValue.Low);
        _high = false;
    }
}
