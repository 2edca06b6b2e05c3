namespace Actuator.Bench.Board.Peripherals;

/// <summary>One ESP32 pulse-counter unit on quadrature lines, with the edge actions that nanoFramework gives it.</summary>
/// <param name="first">The line on its first pin: 0 for A, 1 for B, or -1 for neither.</param>
/// <param name="second">The line on its second pin.</param>
internal sealed class PulseCounter(int first, int second)
{
    public const int ResetsAt = 32_767;

    private const int Both = 0, Falling = 1, Rising = 2;

    private int? _polarity;
    private long _edges;
    private long _hardware;
    private long _carried;

    public void Start(int polarity, long edges) => (_polarity, _edges, _hardware, _carried) = (polarity, edges, 0, 0);

    /// <summary>Counts each edge on the way, because the named modes depend on the path and not only on where it ends.</summary>
    public void Follow(long edges)
    {
        if (_polarity == null || edges == _edges)
            return;
        var step = Math.Sign(edges - _edges);
        var (cycles, rest) = Math.DivRem(Math.Abs(edges - _edges), 4);
        for (var i = 0; i < 4; i++)
            _hardware += Action(_edges + (i * step), _edges + ((i + 1) * step)) * (cycles + (i < rest ? 1 : 0));
        _edges = edges;
        _carried += _hardware - (_hardware % ResetsAt);
        _hardware %= ResetsAt;
    }

    /// <summary>A reset of the hardware count between the two positions has not yet been carried by its interrupt.</summary>
    public long Read(long edgesBeforeLatency, long edges)
    {
        Follow(edgesBeforeLatency);
        var carried = _carried;
        Follow(edges);
        return carried + _hardware;
    }

    /// <summary>A leads B as the count rises.</summary>
    private static bool Level(int line, long edges) => line >= 0 && ((edges - line) & 3) is 1 or 2;

    private int Action(long from, long to)
    {
        var (a, b) = (Level(first, to), Level(second, to));
        if (b != Level(second, from))
            return a == b ? 1 : -1;

        // The first pin's rising and falling edges have the same sign, which is why the named modes drift.
        var counted = a != Level(first, from) && (_polarity == Both || _polarity == (a ? Rising : Falling));
        return !counted ? 0 : b ? 1 : -1;
    }
}
