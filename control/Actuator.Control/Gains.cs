using Actuator.Control.Laws;

namespace Actuator.Control;

/// <summary>What may change while the drive is on.</summary>
public sealed class Gains
{
    public long Kp;
    public long Ki;
    public long Kd;
    public long MaxVelocity;
    public long MaxCurve;

    /// <summary>The integral gain of the time-optimal law's hold, which must take up a load quickly.</summary>
    public long HoldKi;

    /// <summary>The errors at which a move and a jog start to wait for the shaft.</summary>
    public long MoveSlip;
    public long JogSlip;

    /// <summary>Works out the last three from the others.</summary>
    /// <param name="acceleration">See <see cref="Estimation.MotionModel.Acceleration"/>.</param>
    /// <param name="jogTorque">The torque that a jog's position error may ask for.</param>
    public void Complete(long acceleration, long jogTorque)
    {
        long kp = Kp;
        long slip = (1L << (Scale.UnitShift + Scale.GainShift)) / (kp | 32);
        MoveSlip = slip;
        JogSlip = (slip * jogTorque) >> Scale.UnitShift;

        // Kd/J is the loop's damping rate. Integrating at a sixteenth of it costs no phase margin to speak of.
        long holdKi = (((Kd * acceleration) >> 28) * kp) >> (16 + 1 - Integrator.ExtraShift);
        holdKi = holdKi > Integrator.MaxGain ? Integrator.MaxGain : holdKi;
        HoldKi = holdKi > Ki ? holdKi : Ki;
    }
}
