namespace Actuator.Design.Planning;

/// <summary>From best to worst.</summary>
internal enum PlanStatus
{
    /// <summary>Proved to be the cheapest plan within the limits.</summary>
    Global,

    /// <summary>No nearby plan is cheaper, but a distant one may be.</summary>
    Local,

    /// <summary>Within the limits, but the solver stopped short of a minimum.</summary>
    Feasible,

    /// <summary>Proved that no plan keeps the limits.</summary>
    Infeasible,

    /// <summary>No plan within the limits was found, and no proof that there is none.</summary>
    NotFound,
}
