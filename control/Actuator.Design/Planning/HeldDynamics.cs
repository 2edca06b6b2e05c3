using MathNet.Numerics.LinearAlgebra;

namespace Actuator.Design.Planning;

/// <summary>
/// The model while a torque is held, as ẇ = Rate w in w = (u − u*, x − x*, 1), where x* is the target and u* holds it.
/// Any quantity that is affine in the torque and the state, now or later in the step, is then a row vector on w.
/// </summary>
internal sealed class HeldDynamics
{
    private const int TaylorTerms = 12;

    private readonly Matrix<double> _input;

    public HeldDynamics(PlanProblem problem)
    {
        (Matrix<double> mass, Matrix<double> damping, Matrix<double> stiffness, _input) = problem.Plant;
        (Joints, Inputs) = (_input.RowCount, _input.ColumnCount);
        Vector<double> load = (stiffness * CreateVector.Dense(problem.TargetRad)) + CreateVector.Dense(problem.GravityNm);
        Vector<double> holding = _input.PseudoInverse() * load;
        Origin = [.. holding, .. problem.TargetRad, .. new double[Joints]];

        Matrix<double> forces = _input.Append(-stiffness).Append(-damping).Append(((_input * holding) - load).ToColumnMatrix());
        Rate = CreateMatrix.Dense<double>(Width + 1, Width + 1);
        Rate.SetSubMatrix(Inputs, Inputs + Joints, CreateMatrix.DenseIdentity<double>(Joints));
        Rate.SetSubMatrix(Inputs + Joints, 0, mass.Solve(forces));
    }

    public int Joints { get; }

    public int Inputs { get; }

    public int Width => Inputs + (2 * Joints);

    /// <summary>(u*, x*).</summary>
    public double[] Origin { get; }

    public Matrix<double> Rate { get; }

    /// <summary>The size of the fastest pole.</summary>
    public double FastestRadS =>
        Rate.SubMatrix(Inputs, 2 * Joints, Inputs, 2 * Joints).Evd().EigenValues.Max(pole => pole.Magnitude);

    public Vector<double> One => CreateVector.Dense(Width + 1, i => i == Width ? 1.0 : 0);

    /// <summary>A torque, or after the torques a state, with its origin added back.</summary>
    public Vector<double> Variable(int index) =>
        CreateVector.Dense(Width + 1, i => i == Width ? Origin[index] : i == index ? 1 : 0);

    /// <summary>The actuator's own speed, Sᵀ q̇.</summary>
    public Vector<double> Speed(int input) =>
        CreateVector.Dense(Width + 1, i => i >= Inputs + Joints && i < Width ? _input[i - Inputs - Joints, input] : 0);

    /// <summary>The exact map from w now to w later: the matrix exponential, by scaling and squaring.</summary>
    public Matrix<double> After(double seconds)
    {
        int squarings = (int)Math.Clamp(Math.Ceiling(Math.Log2(4 * seconds * Rate.InfinityNorm())), 0, 200);
        Matrix<double> small = Rate * Math.ScaleB(seconds, -squarings), identity = CreateMatrix.DenseIdentity<double>(Width + 1);

        // The identity is kept out until the end, or it would swallow a slow mode beside a fast one.
        Matrix<double> change = 0 * identity;
        for (int term = TaylorTerms; term > 0; term--)
            change = small * (identity + change) / term;
        for (int i = 0; i < squarings; i++)
            change = (2 * change) + (change * change);
        return identity + change;
    }
}
