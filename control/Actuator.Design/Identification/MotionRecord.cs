namespace Actuator.Design.Identification;

/// <summary>The measured position and the commanded torque of consecutive periods. Time is counted in periods.</summary>
internal sealed class MotionRecord
{
    /// <summary>Longer than any delay that the firmware accepts, so that every fitted sample has its torque on record.</summary>
    public const int LongestDelay = 16;

    private const int SpeedSpan = 4;

    private readonly double[] _torques;
    private readonly double _lag;
    private readonly (double Impulse, double Moment, double Lagged)[] _sums;

    /// <param name="positionsRad">One for each period.</param>
    /// <param name="torquesNm">Each is held for its period.</param>
    /// <param name="lagPeriods">The time constant of the current loop.</param>
    public MotionRecord(double[] positionsRad, double[] torquesNm, double lagPeriods)
    {
        (PositionsRad, _torques, _lag) = (positionsRad, torquesNm, lagPeriods);
        _sums = new (double, double, double)[torquesNm.Length];
        for (int i = 1; i < _sums.Length; i++)
            _sums[i] = Advance(i - 1, 1);
    }

    public double[] PositionsRad { get; }

    /// <summary>
    /// How far the torque alone has moved a unit of inertia by this time, and how fast, through the current loop.
    /// </summary>
    public (double Distance, double Speed) Response(double time)
    {
        (double impulse, double moment, double lagged) = Advance((int)time, time - (int)time);
        double speed = impulse - (_lag * lagged);
        return (moment - (_lag * speed), speed);
    }

    /// <summary>
    /// Stretches of about this length in which the shaft clearly turns one way, so that dry friction is constant.
    /// </summary>
    public IEnumerable<(int First, int Count, int Direction)> Stretches(int length, double countRad)
    {
        int end = PositionsRad.Length - SpeedSpan;
        int Direction(int i) =>
            PositionsRad[i + SpeedSpan] - PositionsRad[i - SpeedSpan] is var moved && Math.Abs(moved) > 1.5 * countRad
            ? Math.Sign(moved)
            : 0;
        for (int from = LongestDelay, to = from; from < end; from = to)
        {
            int direction = Direction(from);
            while (to < end && Direction(to) == direction)
                to++;
            int usable = to - from - (2 * SpeedSpan), pieces = Math.Max(1, (int)Math.Round((double)usable / length));
            for (int piece = 0; direction != 0 && usable >= 4 * SpeedSpan && piece < pieces; piece++)
                yield return (from + SpeedSpan + (piece * (usable / pieces)), usable / pieces, direction);
        }
    }

    private (double Impulse, double Moment, double Lagged) Advance(int period, double share)
    {
        (double impulse, double moment, double lagged) = _sums[period];
        double torque = _torques[period];
        return (impulse + (torque * share), moment + (share * (impulse + (torque * share / 2))),
            torque + ((lagged - torque) * Math.Exp(-share / _lag)));
    }
}
