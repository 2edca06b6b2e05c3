namespace Actuator.Design;

/// <summary>What one actuator may draw and deliver: the paper's psat, after a plain torque limit.</summary>
/// <param name="BudgetW">Its share of the supply.</param>
/// <param name="LossWPerNm2">Copper loss R/kt²; zero gives the lossless psat.</param>
/// <param name="MaxTorqueNm">The driver's limit.</param>
public readonly record struct JointDrive(double BudgetW, double LossWPerNm2 = 0, double MaxTorqueNm = double.PositiveInfinity)
{
    /// <summary>The most that it can hold at standstill, where the whole budget goes to copper loss.</summary>
    public double HoldingTorqueNm => Math.Min(MaxTorqueNm, Math.Sqrt(BudgetW / LossWPerNm2));

    /// <summary>Power drawn from the supply; negative when regenerating.</summary>
    public double PowerW(double torqueNm, double speedRadS) => torqueNm * (speedRadS + (LossWPerNm2 * torqueNm));

    /// <summary>The demand if the limits allow it, or else the largest torque of its sign that they do.</summary>
    public double Limit(double demandNm, double speedRadS)
    {
        double torque = Math.Clamp(demandNm, -MaxTorqueNm, MaxTorqueNm);
        if (PowerW(torque, speedRadS) <= BudgetW)
            return torque;

        // Of the two forms of the quadratic's root, each branch takes the one that does not cancel.
        double along = torque > 0 ? speedRadS : -speedRadS;
        double root = Math.Sqrt((along * along) + (4 * LossWPerNm2 * BudgetW));
        return Math.CopySign(along > 0 ? 2 * BudgetW / (along + root) : (root - along) / (2 * LossWPerNm2), torque);
    }
}
