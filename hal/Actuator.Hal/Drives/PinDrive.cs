namespace Actuator.Hal.Drives;

/// <summary>A driver with an enable pin, which rises while the set-point is still zero.</summary>
public abstract class PinDrive(OutputPin enable) : Drive
{
    public override void Enable()
    {
        enable.Set(true);
        SetLive(true);
    }

    public override void Disable()
    {
        enable.Set(false);
        SetLive(false);
    }

    public override void ForceOff()
    {
        try
        {
            enable.ForceLow();
        }
        finally
        {
            SetLive(false);
            Write(0);
        }
    }

    /// <summary>Chooses between the configured gain and a gain of zero, which spares <c>Write</c> a test.</summary>
    protected abstract void SetLive(bool live);
}
