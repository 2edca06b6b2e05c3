namespace Actuator.Hal.Encoders;

public enum EncoderKind
{
    Ls7366r,
    As5047p,
    PulseCounter,
}

public abstract class Encoder
{
    /// <summary>What <see cref="Read"/> returns for a frame that is known to be bad. No count is odd.</summary>
    public const int BadSample = 1;

    /// <summary>The low 16 bits of the count, in the top half of the result, so that it wraps as an <c>int</c> does.</summary>
    public abstract int Read();

    /// <summary>Asks the sensor how it is. That finds a cut wire, which a shaft at rest would hide.</summary>
    public abstract bool IsHealthy();

    /// <summary>Sets the sensor up again after it may have lost power.</summary>
    public virtual void Recover()
    {
    }
}
