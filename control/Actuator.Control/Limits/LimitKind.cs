namespace Actuator.Control.Limits;

public enum LimitKind
{
    /// <summary>psat with copper loss, at the speed expected while the torque acts.</summary>
    Exact,

    /// <summary>The paper's C1: mechanical power alone, at the present speed.</summary>
    Lossless,

    /// <summary>The paper's C2: a fixed clamp at the budget over the no-load speed.</summary>
    Approx,
}
