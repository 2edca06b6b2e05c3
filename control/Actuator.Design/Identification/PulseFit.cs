namespace Actuator.Design.Identification;

/// <summary>The first, rough look at an axis: which way a torque turns it, and how readily.</summary>
internal static class PulseFit
{
    /// <summary>
    /// Acceleration per unit of torque, negative if the encoder counts against the torque. It is fitted to the largest movement
    /// in one direction, in which friction and load are one unknown constant. Null if there is too little of that.
    /// </summary>
    /// <param name="positionsRad">At even intervals.</param>
    /// <param name="torquesNm">As commanded at the same moments.</param>
    /// <param name="intervalS">Between samples.</param>
    /// <param name="lagS">The mean time from a command to its torque.</param>
    /// <param name="countRad">The encoder's step.</param>
    public static Estimate? Mobility(double[] positionsRad, double[] torquesNm, double intervalS, double lagS, double countRad)
    {
        (int first, int last) = LargestMovement(positionsRad);
        List<double[]> rows = [];
        double impulse = 0, moment = 0;
        for (int i = first; i <= last; i++)
        {
            double time = i - first;
            rows.Add([1, time, time * time, moment - (lagS * impulse)]);
            double gained = intervalS * (torquesNm[i] + torquesNm[Math.Min(i + 1, last)]) / 2;
            moment += intervalS * (impulse + (gained / 2));
            impulse += gained;
        }

        return Regression.LastCoefficient(rows, positionsRad.Skip(first).Take(rows.Count), countRad / 2);
    }

    // It runs from after the first change of position to before the last, as the shaft may be stuck outside those.
    private static (int First, int Last) LargestMovement(double[] positions)
    {
        (int First, int Last, double Size) best = (0, -1, 0);
        for (int i = 1, first = 0, direction = 0; i < positions.Length; i++)
        {
            int step = Math.Sign(positions[i] - positions[i - 1]);
            if (step == 0)
                continue;
            if (step != direction)
                (first, direction) = (i, step);
            if (Math.Abs(positions[i] - positions[first]) is var size && size > best.Size)
                best = (first, i - 1, size);
        }

        return (best.First, best.Last);
    }
}
