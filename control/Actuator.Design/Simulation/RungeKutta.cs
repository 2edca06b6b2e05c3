namespace Actuator.Design.Simulation;

internal delegate void StateRate(double timeS, ReadOnlySpan<double> state, Span<double> rate);

/// <summary>The classical fourth-order method, in place and without allocation.</summary>
internal sealed class RungeKutta(int size, StateRate rate)
{
    private const double Tolerance = 1e-8;
    private const int MostHalvings = 10;

    private readonly double[] _slope = new double[size];
    private readonly double[] _sum = new double[size];
    private readonly double[] _probe = new double[size];
    private readonly double[] _coarse = new double[size];
    private readonly double[] _fine = new double[size];

    public void Step(Span<double> state, double timeS, double stepS)
    {
        state.CopyTo(_sum);
        Stage(state, state, timeS, stepS / 6, stepS / 2);
        Stage(state, _probe, timeS + (stepS / 2), stepS / 3, stepS / 2);
        Stage(state, _probe, timeS + (stepS / 2), stepS / 3, stepS);
        Stage(state, _probe, timeS + stepS, stepS / 6, 0);
        _sum.CopyTo(state);
    }

    /// <summary>Covers the interval, halving it wherever one step and two half steps disagree.</summary>
    public void Advance(Span<double> state, double timeS, double intervalS, int halvings = 0)
    {
        double half = intervalS / 2;
        state.CopyTo(_coarse);
        state.CopyTo(_fine);
        Step(_coarse, timeS, intervalS);
        Step(_fine, timeS, half);
        Step(_fine, timeS + half, half);

        bool agree = true;
        for (int i = 0; i < size; i++)
            agree &= Math.Abs(_fine[i] - _coarse[i]) <= Tolerance * (1 + Math.Abs(state[i]));
        if (agree || halvings == MostHalvings)
        {
            _fine.CopyTo(state);
            return;
        }
        Advance(state, timeS, half, halvings + 1);
        Advance(state, timeS + half, half, halvings + 1);
    }

    private void Stage(ReadOnlySpan<double> start, ReadOnlySpan<double> at, double timeS, double weightS, double nextS)
    {
        rate(timeS, at, _slope);
        for (int i = 0; i < size; i++)
        {
            _sum[i] += weightS * _slope[i];
            _probe[i] = start[i] + (nextS * _slope[i]);
        }
    }
}
