namespace Actuator.Design.Planning.Solver;

internal static class Tolerances
{
    /// <summary>How far a row may be broken, as a fraction of its limit.</summary>
    public const double Feasibility = 1e-8;

    /// <summary>The solver stops when the fall still to be had is this fraction of the cost.</summary>
    public const double Optimality = 1e-8;

    /// <summary>A plan is global if no other can be cheaper by this fraction.</summary>
    public const double GlobalGap = 1e-6;
}
