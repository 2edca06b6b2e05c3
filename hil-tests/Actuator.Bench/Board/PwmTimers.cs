using Actuator.Bench.Metering;

namespace Actuator.Bench.Board;

/// <summary>A chip's PWM peripheral as nanoFramework drives it.</summary>
internal abstract class PwmTimers(Processor processor, OutputPins pins)
{
    private readonly Dictionary<int, Channel> _channels = [];

    protected Processor Processor => processor;

    public bool Open(int pin, int frequencyHz)
    {
        if (TimerOf(pin) is not { } timer)
            return false;
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(frequencyHz);
        var (steps, periodPs) = Configure(timer, frequencyHz);
        _channels[pin] = new Channel(pin, timer, pins.Pwm(pin));
        foreach (var channel in _channels.Values.Where(channel => channel.Timer == timer))
        {
            (channel.Steps, channel.PeriodPs) = (steps, periodPs);
            Retune(channel);
        }

        return true;
    }

    public void Write(int pin, int tenThousandths)
    {
        var channel = _channels[pin];
        channel.TenThousandths = tenThousandths;
        Apply(channel);
    }

    public void Run(int pin, bool running) => Run(_channels[pin], running);

    protected abstract int? TimerOf(int pin);

    protected abstract (int Steps, long PeriodPs) Configure(int timer, int frequencyHz);

    /// <summary>What a change of its timer's frequency does to a channel.</summary>
    protected abstract void Retune(Channel channel);

    protected abstract void Apply(Channel channel);

    protected void Load(Channel channel) => pins.WriteDuty(processor.NowPs, channel.Pin, channel.Duty);

    protected virtual void Run(Channel channel, bool running)
    {
        processor.Synchronise(withPlant: true);
        pins.ApplyWrites();
        channel.EverStarted |= running;
        if (running)
            channel.Output.Start(processor.NowPs, channel.PeriodPs, channel.Duty);
        else
            channel.Output.Stop();
    }

    protected sealed class Channel(int pin, int timer, PwmOutput output)
    {
        public int Pin => pin;

        public int Timer => timer;

        public PwmOutput Output => output;

        public int Steps { get; set; }

        public long PeriodPs { get; set; }

        public int TenThousandths { get; set; }

        public bool EverStarted { get; set; }

        /// <summary>Truncated to whole timer counts.</summary>
        public double Duty => (long)Steps * TenThousandths / 10_000 / (double)Steps;
    }
}

internal sealed class Esp32PwmTimers(Processor processor, OutputPins pins, PinFunctions functions, bool classic)
    : PwmTimers(processor, pins)
{
    private const long ClockQ8Hz = 80_000_000L << 8;

    private readonly int _mostBits = classic ? 19 : 13;
    private bool _started;
    private long _updateTakenPs;

    protected override int? TimerOf(int pin) => functions.PwmTimerOf(pin);

    protected override (int Steps, long PeriodPs) Configure(int timer, int frequencyHz)
    {
        var steps = 1 << _mostBits;
        while (steps > 2 && ClockQ8Hz / frequencyHz / steps <= 256)
            steps /= 2;
        var dividerQ8 = Math.Round((double)ClockQ8Hz / frequencyHz / steps);
        return (steps, (long)Math.Round(dividerQ8 * steps * Picoseconds.Second / ClockQ8Hz));
    }

    protected override void Retune(Channel channel)
    {
        if (channel.EverStarted && channel.Output.Running)
            channel.Output.Start(Processor.NowPs, channel.PeriodPs, channel.Duty);
    }

    protected override void Apply(Channel channel)
    {
        // One flag covers all channels: after any Stop, no write reaches the hardware until the next Start.
        if (!_started || !channel.Output.Running)
            return;
        var searchSteps = _mostBits - int.Log2(channel.Steps) + 1;
        Processor.Meter.Run(LibraryPrices.Esp32DutyWrite + (LibraryPrices.Esp32ResolutionStep * searchSteps));

        // The classic chip's driver spins until the previous update has been taken.
        if (classic)
            Processor.Stall(Math.Max(0, _updateTakenPs - Processor.NowPs));
        Processor.Synchronise(withPlant: false);
        Load(channel);
        _updateTakenPs = channel.Output.NextPeriodPs(Processor.NowPs);
    }

    protected override void Run(Channel channel, bool running)
    {
        _started = running;
        base.Run(channel, running);
    }
}

internal sealed class Stm32PwmTimers(Processor processor, OutputPins pins) : PwmTimers(processor, pins)
{
    private const int A = 0, B = 16, C = 32, D = 48, E = 64, H = 112, I = 128;

    protected override int? TimerOf(int pin) => pin switch
    {
        (>= A + 8 and <= A + 11) or E + 9 or E + 11 or E + 13 or E + 14 => 1,
        (>= A and <= A + 3) or A + 5 or A + 15 or B + 3 or B + 10 or B + 11 =>
            throw new InvalidOperationException($"Pin {pin} maps to TIM2, the system tick, and would crash the chip."),
        A + 6 or A + 7 or B or B + 1 or B + 4 or B + 5 or (>= C + 6 and <= C + 9) => 3,
        (>= B + 6 and <= B + 9) or (>= D + 12 and <= D + 15) => 4,
        (>= H + 10 and <= H + 12) or I => 5,
        _ => null,
    };

    protected override (int Steps, long PeriodPs) Configure(int timer, int frequencyHz)
    {
        Processor.Stall(5 * Picoseconds.Millisecond);
        Processor.Synchronise(withPlant: true);
        var steps = frequencyHz >= 1000 ? 100 : 1000;
        var clockHz = timer == 1 ? 216_000_000L : 108_000_000L;
        var prescaler = Math.Max(1, clockHz / ((long)frequencyHz * steps));
        return (steps, (long)Math.Round((double)prescaler * steps * Picoseconds.Second / clockHz));
    }

    protected override void Retune(Channel channel) => channel.Output.Stop();

    protected override void Apply(Channel channel)
    {
        // A write enables the channel, so it undoes a Stop.
        if (channel.Output.Running)
            Load(channel);
        else if (channel.EverStarted)
            Run(channel, true);
    }
}
