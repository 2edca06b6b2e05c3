namespace Actuator.Hal.Encoders;

public enum EncoderKind
{
    Ls7366r,
    As5047p,
    PulseCounter,
}

public abstract class Encoder
{
    /// <summary>
    /// For a bad frame, <see cref="Read"/> adds this to the last count: odd, as no count is, and too far to be believed.
    /// </summary>
    public const int BadSample = int.MinValue + 1;

    /// <summary>The low 16 bits of the count, in the top half of the result, so that it wraps as an <c>int</c> does.</summary>
    public abstract int Read();

    /// <summary>Asks the sensor how it is. That finds a cut wire, which a shaft at rest would hide.</summary>
    public abstract bool IsHealthy();

    /// <summary>Sets the sensor up again after it may have lost power.</summary>
    public virtual void Recover()
    {
    }
}
