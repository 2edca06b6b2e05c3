namespace Actuator.Design;

/// <summary>Searches along one variable that need no derivative and cannot leave their interval.</summary>
internal static class Search
{
    /// <summary>The last point that holds, going from one that does to one that does not.</summary>
    public static double Edge(Func<double, bool> holds, double inside, double outside, double tolerance)
    {
        while (Math.Abs(outside - inside) > tolerance)
        {
            double middle = (inside + outside) / 2;
            if (middle == inside || middle == outside)
                break;
            (inside, outside) = holds(middle) ? (middle, outside) : (inside, middle);
        }
        return inside;
    }

    /// <summary>The best result of a golden-section search. A tie moves up, so the low end may score −∞.</summary>
    public static T Peak<T>(Func<double, T> evaluate, Func<T, double> score, double low, double high, int steps)
    {
        const double Golden = 0.6180339887498949;
        double left = double.Lerp(high, low, Golden), right = double.Lerp(low, high, Golden);
        T atLeft = evaluate(left), atRight = evaluate(right);
        for (int step = 0; step < steps; step++)
        {
            if (score(atLeft) > score(atRight))
            {
                (high, right, atRight) = (right, left, atLeft);
                left = double.Lerp(high, low, Golden);
                atLeft = evaluate(left);
            }
            else
            {
                (low, left, atLeft) = (left, right, atRight);
                right = double.Lerp(low, high, Golden);
                atRight = evaluate(right);
            }
        }
        return score(atLeft) > score(atRight) ? atLeft : atRight;
    }

    /// <summary>Points from low to high, evenly spaced on a log axis.</summary>
    public static double[] LogGrid(double low, double high, int count) =>
        [.. Enumerable.Range(0, count).Select(i => low * Math.Pow(high / low, i / (count - 1.0)))];
}
