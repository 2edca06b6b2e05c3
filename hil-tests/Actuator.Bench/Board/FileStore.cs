namespace Actuator.Bench.Board;

/// <summary>The flash drive. It outlives reboots, and promises less than littlefs: a cut write leaves a cut file.</summary>
internal sealed class FileStore
{
    private long? _bytesUntilCut;

    public Dictionary<string, byte[]> Files { get; } = new(StringComparer.Ordinal);

    /// <summary>Cuts the board's power once this many more bytes are written, over however many files.</summary>
    public void CutPowerAfter(long bytes) => _bytesUntilCut = bytes;

    /// <summary>Returns false if the power was cut.</summary>
    public bool Write(string path, byte[] content)
    {
        var cut = _bytesUntilCut <= content.Length;
        Files[path] = content[..(cut ? (int)_bytesUntilCut!.Value : content.Length)];
        _bytesUntilCut = cut ? null : _bytesUntilCut - content.Length;
        return !cut;
    }
}
