namespace Actuator.Bench.Plant;

/// <summary>A voltage source behind a resistance, with the bus capacitor across its terminals.</summary>
internal sealed class PowerSupply(PlantParameters plant)
{
    private const double LowestLoadedV = 0.1;

    private readonly double _decay = Math.Exp(-Shaft.StepS / (plant.SupplyResistanceOhm * plant.BusCapacitanceF));

    public double SourceV { get; set; } = plant.SupplyV;

    public double BusV { get; private set; } = plant.SupplyV;

    /// <summary>Mean over the last sample.</summary>
    public double CurrentA { get; private set; }

    /// <summary>Mean over the last sample, at the terminals.</summary>
    public double PowerW { get; private set; }

    public bool Tripped { get; private set; }

    public void Step(double driversW)
    {
        var loadW = driversW + plant.BleedW;
        var loadA = loadW / Math.Max(BusV, LowestLoadedV);
        var settledV = SourceV - (plant.SupplyResistanceOhm * loadA);
        var nextV = Math.Max(0, settledV + ((BusV - settledV) * _decay));
        CurrentA = loadA + (plant.BusCapacitanceF * (nextV - BusV) / Shaft.StepS);
        if (Tripped || (CurrentA < 0 && !plant.SupplySinks))
        {
            CurrentA = 0;
            nextV = Math.Sqrt(Math.Max(0, (BusV * BusV) - (2 * loadW * Shaft.StepS / plant.BusCapacitanceF)));
        }

        BusV = nextV;
        PowerW = CurrentA * Math.Max(0, SourceV - (plant.SupplyResistanceOhm * CurrentA));
        Tripped |= plant.SupplyTripW > 0 && PowerW > plant.SupplyTripW;
    }
}
