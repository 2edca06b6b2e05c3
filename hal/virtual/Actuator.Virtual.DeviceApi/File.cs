using Actuator.Virtual;

namespace System.IO;

[StandsFor("System.IO.FileSystem")]
public static class File
{
    public static bool Exists(string path) => ChipBackend.Current.FileExists(path);

    public static byte[] ReadAllBytes(string path) => ChipBackend.Current.ReadFile(path);

    public static void WriteAllBytes(string path, byte[] bytes) => ChipBackend.Current.WriteFile(path, bytes);
}
