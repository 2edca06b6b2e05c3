using Actuator.Host.Input;

namespace Actuator.Cli.Analysis;

internal static class ModelFile
{
    /// <summary>The user's file, or without one the example of that name from hil-tests/models, which is built in.</summary>
    public static InputTable Open(string? path, string example)
    {
        InputTable root = path is null ? InputFile.Parse(BuiltIn(example), example) : InputFile.Load(path);
        root.CheckVersion();
        return root;
    }

    private static string BuiltIn(string name)
    {
        using var reader = new StreamReader(typeof(ModelFile).Assembly.GetManifestResourceStream($"models/{name}")!);
        return reader.ReadToEnd();
    }
}
