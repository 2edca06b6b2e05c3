using System.Numerics;

namespace Actuator.Bench.Plant;

/// <summary>
/// A PMSM in the rotor's frame under field-oriented current control. A complex number holds d as its real part and q as its
/// imaginary part, scaled so that power is v·i, torque is kt·iq, and the bus voltage bounds |v|.
/// </summary>
internal sealed class Motor(PlantParameters plant, Shaft shaft)
{
    private const double ReferenceMotorNmA = 0.0136;

    private readonly double _electricalPerOutput =
        plant.PolePairs * (plant.GearRatio ?? Math.Max(1, plant.TorqueConstantNmA / ReferenceMotorNmA));

    private readonly double _windingDecay = Math.Exp(-plant.ResistanceOhm * Shaft.StepS / plant.InductanceH);
    private readonly double _loopPole = Math.Exp(-Math.Tau * plant.CurrentBandwidthHz * Shaft.StepS);
    private Complex _current;

    public double CurrentA => _current.Imaginary;

    public double DirectCurrentA => _current.Real;

    public double TorqueNm => plant.TorqueConstantNmA * CurrentA;

    /// <summary>u·v + R·(u/kt)².</summary>
    public double PowerW => (TorqueNm * shaft.VelocityRadS) + (plant.ResistanceOhm * CurrentA * CurrentA);

    /// <summary>Advances the windings and the shaft by one sample, and returns the mean power taken from the bus.</summary>
    public double Step(bool enabled, double targetA, double busV)
    {
        var kt = plant.TorqueConstantNmA;
        var electricalRadS = _electricalPerOutput * shaft.VelocityRadS;
        var admittance = Complex.Reciprocal(new Complex(plant.ResistanceOhm, electricalRadS * plant.InductanceH));

        // Under a steady voltage the current moves from where it is towards (v - e) / Z. Of the gap, `decay` is left at the
        // end of the step, and `meanDecay` on average.
        var decay = Complex.FromPolarCoordinates(_windingDecay, -electricalRadS * Shaft.StepS);
        var meanDecay = (1 - decay) * admittance * (plant.InductanceH / Shaft.StepS);
        var endGain = (1 - decay) * admittance;
        var meanGain = (1 - meanDecay) * admittance;

        // The loop asks for the voltage that gives a first-order lag, as a PI loop does whose zero cancels the winding's pole
        // and whose decoupling is exact. It has no integrator to wind up. With the bridge off, its diodes drive the current
        // to zero as fast as the bus allows, and rectify a back-EMF that exceeds the bus.
        var wanted = enabled ? (_loopPole * _current) + new Complex(0, (1 - _loopPole) * targetA) : Complex.Zero;
        var overWinding = (wanted - (decay * _current)) / endGain;
        var coasting = meanDecay * _current;
        var expectedRadS = shaft.MeanVelocity(kt * (coasting + (meanGain * overWinding)).Imaginary, 0);
        var qChange = new Complex(0, wanted.Imaginary - CurrentA) / endGain;
        var voltage = LimitToBus(overWinding + new Complex(0, kt * expectedRadS), qChange, busV);

        var meanAtRest = coasting + (meanGain * voltage);
        var meanRadS = shaft.MeanVelocity(kt * meanAtRest.Imaginary, kt * kt * meanGain.Real);
        var backEmf = new Complex(0, kt * meanRadS);
        var mean = meanAtRest - (meanGain * backEmf);
        _current = (decay * _current) + (endGain * (voltage - backEmf));
        if (Math.Abs(_current.Real) + Math.Abs(_current.Imaginary) < 1e-12)
            _current = Complex.Zero; // Denormal numbers would slow a long idle run.
        shaft.Step(meanRadS);
        return Dot(voltage, mean);
    }

    /// <summary>
    /// Goes as far as the bus allows from the voltage that holds the q current towards the one that is wanted, so the d axis
    /// stays in control. If no point on the way is within reach, it takes the nearest voltage that is.
    /// </summary>
    private static Complex LimitToBus(Complex wanted, Complex qChange, double busV)
    {
        if (Dot(wanted, wanted) <= busV * busV)
            return wanted;
        var length = Math.Max(Dot(qChange, qChange), 1e-30);
        var nearest = Dot(wanted, qChange) / length;
        var spare = (nearest * nearest) - ((Dot(wanted, wanted) - (busV * busV)) / length);
        var givenUp = Math.Clamp(nearest - Math.Sqrt(Math.Max(0, spare)), 0, 1);
        var voltage = wanted - (givenUp * qChange);
        return voltage * Math.Min(1, busV / Math.Max(voltage.Magnitude, 1e-30));
    }

    private static double Dot(Complex a, Complex b) => (a.Real * b.Real) + (a.Imaginary * b.Imaginary);
}
