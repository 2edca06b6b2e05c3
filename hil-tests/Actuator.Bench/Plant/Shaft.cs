namespace Actuator.Bench.Plant;

/// <summary>The output shaft: inertia, viscous and dry friction, a load, and a hand that may hold or turn it.</summary>
internal sealed class Shaft(PlantParameters plant)
{
    public const double StepS = 50e-6;

    private long _heldSteps;
    private double _heldRadS;

    public double PositionRad { get; private set; }

    public double VelocityRadS { get; private set; }

    public double LoadNm { get; set; } = plant.LoadNm;

    /// <summary>Stops the shaft dead until <see cref="Release"/>.</summary>
    public void Block() => Hold(0, long.MaxValue);

    public void Release() => _heldSteps = 0;

    /// <summary>Turns the shaft at a steady speed, whatever the motor does, and lets go of it at rest.</summary>
    public void Turn(double angleRad, double seconds)
    {
        var steps = Math.Max(1, (long)Math.Round(seconds / StepS));
        Hold(angleRad / (steps * StepS), steps);
    }

    /// <summary>The mean speed of the coming step under a motor torque of <c>torqueNm - slopeNmS * meanSpeed</c>.</summary>
    public double MeanVelocity(double torqueNm, double slopeNmS)
    {
        if (_heldSteps > 0)
            return _heldRadS;

        // The midpoint rule is stable for any inertia. Dry friction takes speed away but never reverses it, so it sticks.
        var inertia = plant.InertiaKgM2 / StepS;
        var damping = (plant.DampingNmS + slopeNmS) / 2;
        var push = ((inertia - damping) * VelocityRadS) + torqueNm - LoadNm;
        var next = (push - Math.Clamp(push, -plant.CoulombNm, plant.CoulombNm)) / (inertia + damping);
        return (VelocityRadS + next) / 2;
    }

    public void Step(double meanVelocityRadS)
    {
        PositionRad += meanVelocityRadS * StepS;
        if (_heldSteps == 0)
            VelocityRadS = (2 * meanVelocityRadS) - VelocityRadS;
        else if (--_heldSteps == 0)
            VelocityRadS = 0;
    }

    private void Hold(double velocityRadS, long steps)
    {
        VelocityRadS = _heldRadS = velocityRadS;
        _heldSteps = steps;
    }
}
