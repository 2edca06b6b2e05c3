using Actuator.Control;
using Actuator.Control.Limits;
using Actuator.Firmware;
using Actuator.Firmware.Protocol;
using Actuator.Firmware.Settings;

namespace Actuator.Host;

/// <summary>Every period's values around a trigger. Power is worked out here, from torque and velocity.</summary>
internal sealed record CaptureData(IReadOnlyList<Sample> Samples, double TriggerS);

/// <summary>Arms and fetches the board's full-rate capture.</summary>
internal static class CaptureReader
{
    private const int Attempts = 8;
    private const double StalledS = 0.25;

    /// <summary>The capture freezes this many periods after the trigger, and keeps what fits from before it.</summary>
    public static void ArmCapture(this Session session, Trigger trigger, int periodsAfter = Capture.MostAfterTrigger) =>
        session.Connection.Require(Command.ArmCapture, (int)trigger, periodsAfter);

    public static bool IsCaptureFrozen(this Session session) => (session.Read(Register.Flags) & StatusFlags.CaptureFrozen) != 0;

    /// <summary>
    /// Fetches the frozen capture, which takes about eight seconds, and lets the ring run again for the next fault.
    /// </summary>
    public static CaptureData ReadCapture(this Session session, CancellationToken cancel = default) =>
        session.ReadCaptureSince(double.NegativeInfinity, cancel);

    /// <summary>The same, but sooner, as it leaves out most of what came before a time of the board's.</summary>
    public static CaptureData ReadCaptureSince(this Session session, double sinceS, CancellationToken cancel = default)
    {
        long header = session.Read(Register.Capture);
        long endPosition = session.Read(Register.CapturePosition);
        long triggerUs = session.Clock.Unwrap((int)session.Read(Register.TriggerUs));
        long endUs = session.Clock.Unwrap((int)(header >> 32));
        int wanted = (int)Math.Clamp((((endUs * 1e-6) - sinceS) / session.Configuration.Units.PeriodS) + 2, 0, (int)header);
        int[]?[] blocks = Fetch(session, (int)header - wanted, (int)header, cancel);
        session.ArmCapture(Trigger.Fault, 0);
        return new CaptureData(Decode(blocks, endUs, endPosition, session.Configuration), triggerUs * 1e-6);
    }

    private static int[]?[] Fetch(Session session, int from, int count, CancellationToken cancel)
    {
        int[]?[] blocks = new int[count][];
        double heardS = 0;
        int leastMissing = count;
        void Collect(Frame frame)
        {
            for (int word = 0; frame.Kind == Wire.CaptureFrame && word < 4 * Wire.CaptureBlocks; word += 4)
            {
                int number = frame.Word(word + 3) & (Capture.Size - 1);
                if (number < count)
                    blocks[number] = Block(frame, word);
                heardS = session.NowS;
            }
        }

        session.Connection.Streamed += Collect;
        try
        {
            for (int attempt = 0; Array.IndexOf(blocks, null, from) is >= 0 and int first; attempt++)
            {
                // Only attempts that bring nothing count, so a noisy line is slow rather than fatal.
                int missing = blocks.Count(block => block is null);
                (attempt, leastMissing) = (missing < leastMissing ? 0 : attempt, missing);
                if (attempt == Attempts)
                {
                    throw new ActuatorException(
                        $"{session.Connection.Transport.Name}: the capture keeps arriving damaged. Check the cable.");
                }
                int last = Array.LastIndexOf(blocks, null);
                session.Connection.Require(Command.SendCapture, 0, CommandFrame.Pair(first, last + 1 - first));
                for (heardS = session.NowS; blocks[last] is null && session.NowS - heardS < StalledS;)
                    session.Wait(0.02, cancel: cancel);
            }
        }
        finally
        {
            session.Connection.Streamed -= Collect;
        }

        return blocks[from..];
    }

    private static int[] Block(Frame frame, int word) =>
        [frame.Word(word), frame.Word(word + 1), frame.SignedWord(word + 2), frame.SignedWord(word + 3)];

    // Times and the positions' high bits are known at the end, so this works backwards.
    private static List<Sample> Decode(int[]?[] blocks, long timeUs, long position, Configuration configuration)
    {
        Units units = configuration.Units;
        List<Sample> samples = [];
        foreach (int[] block in blocks.Reverse().OfType<int[]>())
        {
            if ((block[2] & Limiter.Gap) != 0)
            {
                timeUs -= (long)(block[2] >> 8) * units.PeriodUs;
                if (samples.Count > 0)
                    samples[^1] = samples[^1] with { Limiters = samples[^1].Limiters | Limiter.Gap };
                continue;
            }

            position = TelemetryDecoder.Unwrap(block[0], position);
            double velocity = (block[2] >> 8) * units.NoLoadRadS / Scale.Unit;
            double torque = (block[3] >> 10) * 2 * units.FullTorqueNm / Scale.Unit;
            samples.Add(new Sample(
                timeUs * 1e-6,
                position / units.CountsPerRad,
                TelemetryDecoder.Unwrap(block[1], position) / units.CountsPerRad,
                velocity,
                torque,
                0,
                block[2] & Limiter.Mask));
            timeUs -= units.PeriodUs;
        }

        samples.Reverse();
        return WithPower(samples, configuration);
    }

    // A command reaches the shaft after the loop's delay and the current loop's lag, and lasts a period. By then the
    // speed has changed.
    private static List<Sample> WithPower(List<Sample> samples, Configuration configuration)
    {
        double lossPerTorque = configuration[Key.Resistance] / Math.Pow(configuration[Key.TorqueConstant], 2);
        double lagS = configuration[Key.Delay] + (1 / (Math.Tau * configuration[Key.DriveHz]));
        int late = (int)Math.Ceiling(lagS / configuration.Units.PeriodS);
        double PowerW(int i) => samples[Math.Max(0, i - late)].TorqueNm
            * (samples[i].VelocityRadS + (lossPerTorque * samples[Math.Max(0, i - late)].TorqueNm));
        return [.. samples.Select((sample, i) => sample with { PowerW = PowerW(i) })];
    }
}
