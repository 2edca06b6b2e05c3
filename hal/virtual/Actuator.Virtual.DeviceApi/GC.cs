using Actuator.Virtual;

namespace nanoFramework.Runtime.Native;

[StandsFor("nanoFramework.Runtime.Native")]
public static class GC
{
    /// <summary>Returns the free bytes. The virtual heap never fragments, so there is nothing to compact.</summary>
    public static uint Run(bool compactHeap)
    {
        _ = compactHeap;
        return (uint)ChipBackend.Current.CollectGarbage();
    }
}
