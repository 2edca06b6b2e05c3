using Actuator.Host;
using Mono.Cecil;

namespace Actuator.Bench.Metering;

/// <summary>Reads the device assemblies that lie beside the running program.</summary>
internal sealed class DeviceAssemblies : IAssemblyResolver
{
    public const string DeviceApi = "Actuator.Virtual.DeviceApi";

    private readonly Dictionary<string, AssemblyDefinition> _read = [];

    /// <summary>Whether an assembly goes on the chip, as against a library that the virtual board stands in for.</summary>
    public static bool IsMetered(string name) =>
        name.StartsWith("Actuator.", StringComparison.Ordinal) && !name.StartsWith("Actuator.Virtual.", StringComparison.Ordinal);

    public static string PathOf(string name)
    {
        var path = Path.Combine(AppContext.BaseDirectory, name + ".dll");
        return File.Exists(path) ? path : throw new ActuatorException($"The bench cannot find {path}. Build or install again.");
    }

    /// <summary>The entry assembly and all the device assemblies that it needs.</summary>
    public List<AssemblyDefinition> Closure(string entry)
    {
        List<AssemblyDefinition> closure = [Read(entry)];
        for (var i = 0; i < closure.Count; i++)
        {
            var needed = closure[i].MainModule.AssemblyReferences.Where(reference => IsMetered(reference.Name));
            closure.AddRange([.. needed.Select(Resolve).Except(closure)]);
        }

        return closure;
    }

    public AssemblyDefinition Resolve(AssemblyNameReference name) => Read(name.Name);

    public AssemblyDefinition Resolve(AssemblyNameReference name, ReaderParameters parameters) => Read(name.Name);

    public void Dispose()
    {
        foreach (var assembly in _read.Values)
            assembly.Dispose();
    }

    private AssemblyDefinition Read(string name)
    {
        if (_read.TryGetValue(name, out var assembly))
            return assembly;

        // Cecil looks into the core library only to write a constant of one of its enums.
        var path = name == "mscorlib" ? typeof(object).Assembly.Location : PathOf(name);
        return _read[name] = AssemblyDefinition.ReadAssembly(path, new ReaderParameters { AssemblyResolver = this });
    }
}
