namespace Actuator.Bench.Board;

/// <summary>The right to run. Only one thread of a timeline holds it at a time, so the simulation needs no other locks.</summary>
internal sealed class Baton
{
    private readonly object _gate = new();
    private bool _given;

    public void Give()
    {
        lock (_gate)
        {
            _given = true;
            Monitor.Pulse(_gate);
        }
    }

    public void Take()
    {
        lock (_gate)
        {
            while (!_given)
                Monitor.Wait(_gate);
            _given = false;
        }
    }
}
