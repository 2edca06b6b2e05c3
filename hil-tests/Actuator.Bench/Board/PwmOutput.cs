namespace Actuator.Bench.Board;

/// <summary>A carrier on a pin. Each period starts high, and a new duty waits for the next period.</summary>
internal sealed class PwmOutput
{
    private long _cycle;
    private double _lastWhole;
    private double _active;

    public bool Running { get; private set; }

    public long StartPs { get; private set; }

    public long PeriodPs { get; private set; }

    /// <summary>The duty last written.</summary>
    public double Duty { get; private set; }

    public void Start(long nowPs, long periodPs, double duty)
    {
        (Running, StartPs, PeriodPs, _cycle) = (true, nowPs, periodPs, 0);
        (_lastWhole, _active, Duty) = (0, duty, duty);
    }

    public void Stop() => Running = false;

    public void Write(long nowPs, double duty)
    {
        RollTo(nowPs);
        Duty = duty;
    }

    public long NextPeriodPs(long nowPs) => nowPs + PeriodPs - ((nowPs - StartPs) % PeriodPs);

    /// <summary>What a driver that times the pulses knows at this moment.</summary>
    public double LastWholeDuty(long nowPs)
    {
        if (!Running)
            return 0;
        RollTo(nowPs);
        return _lastWhole;
    }

    private void RollTo(long nowPs)
    {
        var cycle = (nowPs - StartPs) / PeriodPs;
        if (cycle <= _cycle)
            return;
        _lastWhole = cycle == _cycle + 1 ? _active : Duty;
        _active = Duty;
        _cycle = cycle;
    }
}
