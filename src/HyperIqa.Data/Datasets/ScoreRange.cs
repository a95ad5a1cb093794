namespace HyperIqa.Data.Datasets;

/// <summary>From the least to the greatest of some scores.</summary>
internal readonly record struct ScoreRange(double Min, double Max)
{
    /// <summary>Fewer scores than this say too little about where the others should lie.</summary>
    private const int MinimumCount = 8;

    /// <summary>Below this count, wide gaps between scores come about by chance.</summary>
    private const int SmallCount = 30;

    private static readonly ScoreRange[] UsualScales = [new(0, 1), new(1, 5), new(0, 5), new(0, 10), new(0, 100)];

    /// <summary>The first of the scales that studies use which holds this range, or null.</summary>
    public ScoreRange? UsualScale()
    {
        foreach (var scale in UsualScales)
        {
            if (scale.Contains(Min) && scale.Contains(Max))
                return scale;
        }
        return null;
    }

    public bool Contains(double score) => Min <= score && score <= Max;

    /// <summary>
    /// The range of all the scores but the outliers. It starts as the middle half, and takes in the nearest score
    /// outside it until that is further away than the range is wide, and off the range's usual scale too. Unlike a
    /// limit in standard deviations, this spares the long tail of poor photos that real data sets have.
    /// </summary>
    /// <param name="scores">At least one.</param>
    public static ScoreRange WithoutOutliers(IEnumerable<double> scores)
    {
        double[] sorted = [.. scores];
        Array.Sort(sorted);
        if (sorted.Length < MinimumCount)
            return new(sorted[0], sorted[^1]);

        var widths = sorted.Length < SmallCount ? 2 : 1;
        var low = sorted.Length / 4;
        var high = sorted.Length - 1 - low;
        while (true)
        {
            var range = new ScoreRange(sorted[low], sorted[high]);
            var below = low > 0 ? range.Min - sorted[low - 1] : double.PositiveInfinity;
            var above = high + 1 < sorted.Length ? sorted[high + 1] - range.Max : double.PositiveInfinity;
            var reach = range.Max > range.Min ? widths * (range.Max - range.Min) : Math.Min(below, above);
            if (low > 0 && (below <= reach || range.UsualScale()?.Contains(sorted[low - 1]) == true))
                low--;
            else if (high + 1 < sorted.Length
                && (above <= reach || range.UsualScale()?.Contains(sorted[high + 1]) == true))
                high++;
            else
                return range;
        }
    }
}
