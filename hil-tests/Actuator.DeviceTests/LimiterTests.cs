using Actuator.Control;
using Actuator.Control.Limits;
using nanoFramework.TestFramework;

namespace Actuator.DeviceTests;

[TestClass]
public static class LimiterTests
{
    private const int Loss = Scale.Unit / 8;
    private const int Budget = 1 << 27;
    private const int Cap = (Scale.FullTorque << Limiter.Shift) | Limiter.Torque;
    private const int SpeedStep = 61;
    private const long HugeDemand = 1L << 40;

    [TestMethod]
    public static void NoSpeedOverdrawsTheBudget()
    {
        PowerLimit limit = Limit(LimitKind.Exact);
        for (int speed = -Scale.Unit; speed <= Scale.Unit; speed += SpeedStep)
        {
            long torque = limit.Apply(HugeDemand, speed, 0) >> Limiter.Shift;
            Assert.IsTrue(
                torque >= 0 && torque <= Scale.FullTorque && Power(torque, speed) <= Budget, "speed " + speed.ToString());
        }
    }

    [TestMethod]
    public static void ThePowerLimitUsesAllButOnePercentOfTheBudget()
    {
        PowerLimit limit = Limit(LimitKind.Exact);
        for (int speed = Scale.Unit / 2; speed <= Scale.Unit * 3 / 4; speed += SpeedStep)
        {
            int command = limit.Apply(HugeDemand, speed, 0);
            Assert.AreEqual(Limiter.Power, command & Limiter.Mask);
            Assert.IsTrue(Power(command >> Limiter.Shift, speed) >= Budget / 100 * 99, "speed " + speed.ToString());
        }
    }

    [TestMethod]
    public static void ReverseMirrorsForward()
    {
        PowerLimit limit = Limit(LimitKind.Exact);
        for (int speed = -Scale.Unit; speed <= Scale.Unit; speed += SpeedStep)
        {
            int forward = limit.Apply(HugeDemand, speed, 0) >> Limiter.Shift;
            Assert.AreEqual(-forward, limit.Apply(-HugeDemand, -speed, 0) >> Limiter.Shift);
        }
    }

    [TestMethod]
    public static void ASmallDemandPassesUnchanged() =>
        Assert.AreEqual(-100 << Limiter.Shift, Limit(LimitKind.Exact).Apply(-100, -Scale.Unit / 2, 0));

    [TestMethod]
    public static void TheApproximateLimitClampsEvenAtRest() =>
        Assert.AreEqual(Budget >> Scale.UnitShift, Limit(LimitKind.Approx).Apply(HugeDemand, 0, 0) >> Limiter.Shift);

    /// <summary>Every command of a sweep over budget, speed and direction, folded into one number.</summary>
    internal static int Digest()
    {
        PowerLimit limit = Limit(LimitKind.Exact);
        limit.SetRegeneration(Budget / 2);
        int digest = 0;
        for (int budget = PowerLimit.MaxBudget; budget > 0; budget /= 3)
        {
            limit.SetBudget(budget, Cap);
            for (int speed = -Scale.Unit; speed <= Scale.Unit; speed += SpeedStep)
                digest = (((digest * 31) + limit.Apply(HugeDemand, speed, 0)) * 31) + limit.Apply(-HugeDemand, speed, 0);
        }
        return digest;
    }

    private static long Power(long torque, int speed) => (torque * speed) + ((torque * torque * Loss) >> Scale.UnitShift);

    private static PowerLimit Limit(LimitKind kind)
    {
        var limit = new PowerLimit(new PowerModel { Kind = kind, Loss = Loss, LeastLoss = Loss, Drop = Loss });
        limit.SetBudget(Budget, Cap);
        return limit;
    }
}
