using Actuator.Control.Estimation;
using Actuator.Control.Laws;
using Actuator.Control.Limits;
using Actuator.Control.References;

namespace Actuator.Control.Loop;

/// <summary>
/// The period: wait, observe, apply the law, limit, drive, record, and then one slot of slow work.
/// It is one method that loops, with its state and constants in locals, because the interpreter reads a local in 36 instructions
/// and a field in 171, and spends 600 on a call. With a method for each stage a period costs 6,000 more, and misses its budget.
/// </summary>
public static class ServoLoop
{
    // Three slots each want the limiters that have acted since their last turn. One integer holds a byte for each.
    private const int Unsent = 1, Unbalanced = 1 << 8, Ungauged = 1 << 16;

    /// <summary>
    /// Runs from one period after <paramref name="deadlineUs"/> until a task returns <see cref="Changed.Everything"/>.
    /// </summary>
    [Stage("control")]
    public static void Run(LoopPorts ports, Servo servo, PowerLimit limit, Glitches glitches, Ring ring, int deadlineUs)
    {
        WaitUntil wait = ports.Wait;
        ReadEncoder read = ports.Read;
        WriteTorque write = ports.Write;
        TakeSample takeSample = ports.Sample;
        Slot[] schedule = ports.Schedule;
        long[] positions = ring.Positions, references = ring.References;
        int[] speeds = ring.Speeds, commands = ring.Commands;
        int periodUs = servo.Model.PeriodUs, leastSpareUs = periodUs, lastPhase = schedule.Length - 1, phase = 0;
        int index = ring.Index, advance = ring.Frozen ? 0 : 1, skipMask = ports.SkipMask;
        long origin = ports.Origin;

        MotionModel model = servo.Model.Motion;
        long acceleration = model.Acceleration, alpha = model.Alpha, beta = model.Beta, speedPerVelocity = model.SpeedPerVelocity;
        int arrival = model.Arrival, earlyArrival = model.EarlyArrival, gate = model.Gate, encoderSign = model.EncoderSign;
        long position = ports.Position, velocity = 0, miss = 0, missSum = 0;
        int torque = 0, applied = 0, inFlight = 0, speedBias = 0, peakPower = int.MinValue, acted = 0;

        Reference source = servo.Source;
        servo.Pending = true;
        TimeOptimal? timeOptimal = null;
        long reference = position, rate = 0, curve = 0, kp = 0, kd = 0, rateGain = 0, bias = 0;

        int lead = limit.Model.Lead, loss = limit.Model.Loss, drop = limit.Model.Drop, noLoad = limit.NoLoad;
        int twiceMargin = 2 * limit.Model.Margin, leastLoss = limit.Model.LeastLoss, regeneration = limit.Regeneration;
        int forwardMargin = limit.ForwardMargin, reverseMargin = limit.ReverseMargin;
        int cap = limit.Cap, capLimiter = limit.CapLimiter, budget = limit.Budget, lossBudget = limit.LossBudget,
            rootGuess = limit.RootGuess;
        int powerKnee = limit.PowerKnee, voltageKnee = limit.VoltageKnee, regenerationKnee = limit.RegenerationKnee;
        Changed changed = Changed.Nothing;

        while (true)
        {
            // Wait for an absolute deadline. A late sample would read as speed, so after an overrun take a later deadline.
            int spareUs = wait(deadlineUs += periodUs);
            if (spareUs < leastSpareUs && (leastSpareUs = spareUs) < 0)
            {
                leastSpareUs = 0;
                int skipped = ports.Late(-spareUs, deadlineUs);
                if (skipped > 0)
                {
                    if (miss > gate >> 5 || -miss > gate >> 5)
                    {
                        // The pause came before the last sample, which then read as speed. The torque before it was the one held.
                        position -= (miss * alpha) >> 16;
                        velocity -= (miss * beta) >> 16;
                        missSum -= miss;
                        torque = applied;
                    }

                    long span = speeds[index] = skipped < MotionModel.LongestCoast ? skipped : MotionModel.LongestCoast;
                    long held = model.CoastingGain(velocity, torque, span);
                    position += (span * velocity) + ((span * span * held) >> 1);
                    velocity += span * held;
                    reference += span * rate;
                    commands[index] = Limiter.Gap;
                    acted |= Limiter.Gap * Unsent;
                    index = (index + advance) & (Ring.Size - 1);
                    wait(deadlineUs += skipped * periodUs);
                }
            }

            // Observe: an alpha-beta filter, driven by the torque that has come through the delay and the current loop.
            applied = ((inFlight * arrival) + (torque * earlyArrival)) >> 8;
            inFlight += torque - applied;
            long gained = (applied * acceleration) >> 16;
            position += velocity + (gained >> 1);
            // Unwrapping against the prediction means that no run of bad samples can lose a wrap.
            int surprise = (read() * encoderSign) - (int)position;
            if (surprise > gate || surprise < -gate)
            {
                if (glitches.Adopt(flagged: ((surprise ^ (int)position) & 1) != 0))
                {
                    position += surprise;
                    velocity = 0;
                }

                surprise = 0;
            }

            // The miss has 31 bits and the gains 17.
            miss = surprise;
            long measured = position + miss;
            position += (miss * alpha) >> 16;
            velocity += gained + ((miss * beta) >> 16);
            missSum += miss;
            int speed = (int)((velocity * speedPerVelocity) >> 32);

            // The law. The PID's integral and feed-forward change slowly, and are in the bias. See PidGains for the bounds.
            long error = reference - measured;
            long demand = timeOptimal is null
                ? ((error * kp) - (velocity * kd) + (rate * rateGain) + bias) >> Scale.GainShift
                : timeOptimal.Demand(error, velocity, inFlight);

            // Bound the speed in the torque's direction for as long as the torque acts. inFlight is under 2^18, lead under 2^13.
            int sign = 1, bound;
            if (demand >> 63 == 0)
            {
                bound = inFlight > 0 ? speed + forwardMargin + ((inFlight * lead) >> Scale.UnitShift) : speed + forwardMargin;
            }
            else
            {
                sign = -1;
                demand = -demand;
                bound = inFlight < 0 ? reverseMargin - speed - ((inFlight * lead) >> Scale.UnitShift) : reverseMargin - speed;
            }

            // Limit. The knees say which limit is the tightest at this speed, so only that one is worked out.
            int limiter;
            if (bound > voltageKnee)
            {
                // The drive would saturate by itself, but then the observer and the integrator would not know.
                limiter = Limiter.Voltage;
                torque = bound < noLoad ? ((noLoad - bound) << Scale.UnitShift) / drop : 0;
            }
            else if (bound <= powerKnee)
            {
                limiter = capLimiter;
                torque = cap;
            }
            else if (bound >= 0)
            {
                // psat: u = p / (v/2 + sqrt(v²/4 + r·p)), with v under 2^15 and r·p under 2^30. Newton's method never falls
                // below a root, so u errs on the safe side: by under 0.1% after two steps from this guess.
                limiter = Limiter.Power;
                int square = ((bound * bound) >> 2) + lossBudget, root = rootGuess + (bound >> 1);
                root = (root + (square / root)) >> 1;
                torque = budget / (((bound + root + (square / root)) >> 1) + 2);
            }
            else
            {
                // Slow braking draws power too. This form, (sqrt(v²/4 + r·p) - v/2) / r, does not cancel, and takes the root
                // from below.
                limiter = Limiter.Power;
                int square = ((bound * bound) >> 2) + lossBudget, root = rootGuess - (bound >> 1);
                root = (root + (square / root)) >> 1;
                torque = (((square / (((root + (square / root)) >> 1) + 1)) + (-bound >> 1)) << Scale.UnitShift) / loss;
            }

            if (demand <= torque)
            {
                limiter = Limiter.None;
                torque = (int)demand;
            }

            if (bound < regenerationKnee)
            {
                // Now bound the speed against the torque. The windings absorb some of the shaft's power; if not enough, count on
                // none, which is safe at every lower torque too. The product fits up to eight times the no-load speed.
                bound = twiceMargin + (((inFlight < 0 ? -inFlight : inFlight) * lead) >> Scale.UnitShift) - bound;
                if (torque * (bound - ((torque * leastLoss) >> Scale.UnitShift)) > regeneration)
                {
                    limiter = Limiter.Regeneration;
                    torque = regeneration / bound;
                }
            }

            write(torque *= sign);

            // Record. The observer has no load state, so its speed is corrected here.
            acted |= limiter * (Unsent | Unbalanced | Ungauged);
            speeds[index] = speed += speedBias;
            positions[index] = measured;
            references[index] = reference;
            commands[index] = (torque << Limiter.Shift) | limiter;
            int power = applied * (speed + ((applied * drop) >> Scale.UnitShift));
            if (power > peakPower)
                peakPower = power;
            reference += rate;
            rate += curve;

            switch (schedule[phase])
            {
                case Slot.Sample:
                    if ((phase & skipMask) != 0)
                        goto case Slot.Link;
                    takeSample(
                        (int)((measured -= origin) >> Scale.CountShift),
                        (int)((measured + error) >> Scale.CountShift),
                        speed, torque, peakPower, acted);
                    peakPower = int.MinValue;
                    acted &= ~(Limiter.Mask * Unsent);
                    break;
                case Slot.Link:
                    changed = (ports.Urgent ?? ports.Link)(measured, deadlineUs);
                    break;
                case Slot.Balance:
                    speedBias = servo.Balance(error, missSum, speed, acted / Unbalanced, torque);
                    acted &= ~(Limiter.Mask * Unbalanced);
                    missSum = 0;
                    break;
                case Slot.Reference:
                    if (servo.Pending)
                    {
                        source = servo.Begin(ref reference, ref rate, measured, velocity);
                        curve = 0;
                        PidGains gains = servo.Gains;
                        kp = gains.Kp;
                        kd = gains.Kd;
                        rateGain = gains.RateGain;
                    }
                    else
                    {
                        curve = source.Advance(ref reference, ref rate, measured, deadlineUs);
                    }

                    servo.SegmentUs = deadlineUs;
                    timeOptimal = servo.TimeOptimal;
                    bias = servo.Bias + source.Feedforward;
                    break;
                case Slot.Watch:
                    ports.Watch(measured, error, speed, commands[index], deadlineUs);
                    break;
                case Slot.Gauge:
                    ports.LeastSpareUs = leastSpareUs;
                    ports.Commands = acted / Ungauged;
                    leastSpareUs = periodUs;
                    acted &= ~(Limiter.Mask * Ungauged);
                    ports.Gauge(applied, commands[index], speed);
                    break;
                default:
                    changed = ports.Tasks[phase & (LoopPorts.MostTasks - 1)](measured, deadlineUs);
                    break;
            }

            if (changed != Changed.Nothing)
            {
                if (changed == Changed.Limits)
                {
                    forwardMargin = limit.ForwardMargin;
                    reverseMargin = limit.ReverseMargin;
                    cap = limit.Cap;
                    capLimiter = limit.CapLimiter;
                    budget = limit.Budget;
                    lossBudget = limit.LossBudget;
                    rootGuess = limit.RootGuess;
                    powerKnee = limit.PowerKnee;
                    voltageKnee = limit.VoltageKnee;
                    regeneration = limit.Regeneration;
                    regenerationKnee = limit.RegenerationKnee;
                }
                else
                {
                    ring.Index = index;
                    advance = ring.Frozen ? 0 : 1;
                    skipMask = ports.SkipMask;
                    origin = ports.Origin;
                    if (changed == Changed.Everything)
                        break;
                }

                changed = Changed.Nothing;
            }

            phase = (phase + 1) & lastPhase;
            index = (index + advance) & (Ring.Size - 1);
        }

        ports.Position = position;
    }
}
