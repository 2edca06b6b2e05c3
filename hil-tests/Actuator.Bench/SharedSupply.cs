using Actuator.Bench.Board;
using Actuator.Bench.Plant;

namespace Actuator.Bench;

/// <summary>A supply and the rigs on it. They share one clock: advancing any of them advances all.</summary>
internal sealed class SharedSupply
{
    private readonly List<VirtualRig> _rigs = [];

    /// <param name="plant">Only its supply, bus and bleed values are used.</param>
    public SharedSupply(PlantParameters plant)
    {
        Source = new PowerSupply(plant.Checked());
        Timeline = new Timeline(TakeSample);
    }

    public PowerSupply Source { get; }

    public Timeline Timeline { get; }

    public void Connect(VirtualRig rig) => _rigs.Add(rig);

    public void Disconnect(VirtualRig rig) => _rigs.Remove(rig);

    private void TakeSample(long nowPs)
    {
        double loadW = 0;
        foreach (var rig in _rigs)
            loadW += rig.Board.Axis.Step();
        Source.Step(loadW);
        foreach (var rig in _rigs)
            rig.Board.Sample(nowPs);
        foreach (var rig in _rigs)
            rig.Publish();
    }
}
