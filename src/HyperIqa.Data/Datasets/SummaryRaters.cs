using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets;

/// <summary>Finds the raters whose numbers show that they may be statistics of the others.</summary>
internal static class SummaryRaters
{
    /// <summary>With fewer images, a person too often agrees with a statistic by chance.</summary>
    private const int MinimumImages = 3;

    /// <summary>Spreadsheets show a statistic with one decimal or more.</summary>
    private const double Rounding = 0.051;

    /// <param name="nameOf">What a row calls its rater.</param>
    /// <returns>The ratings of each such rater, and the statistic that they equal.</returns>
    public static IEnumerable<(List<Rating> Ratings, string Statistic)> Find(
        IEnumerable<Rating> ratings, Func<SheetRow, string> nameOf)
    {
        var earlier = new Dictionary<string, List<double>>();
        foreach (var ofRater in ratings.GroupBy(rating => rating.Rater).Select(group => group.ToList()))
        {
            if (StatisticOf(ofRater, earlier, Headings.MayBeSummary(nameOf(ofRater[0].Row))) is { } statistic)
            {
                yield return (ofRater, statistic);
                continue;
            }
            foreach (var rating in ofRater)
            {
                earlier.TryAdd(rating.Image.Name, []);
                earlier[rating.Image.Name].Add(rating.Score);
            }
        }
    }

    private static string? StatisticOf(List<Rating> ratings, Dictionary<string, List<double>> earlier, bool isNamedSo)
    {
        if (!ratings.All(rating => earlier.ContainsKey(rating.Image.Name)))
            return null;
        var pairs = ratings.Select(rating => (rating.Score, Others: earlier[rating.Image.Name])).ToList();
        var coversAll = pairs.Count >= Math.Max(MinimumImages, earlier.Count)
            && pairs.Any(pair => pair.Others.Count > 1);
        if (!isNamedSo && !coversAll)
            return null;

        // A person's whole numbers can equal the others' mean, and their halves the mean of two.
        var isFiner = pairs.Any(pair => !double.IsInteger(pair.Score))
            && pairs.All(pair => pair.Others.All(double.IsInteger));
        var isLarger = pairs.Max(pair => pair.Score) > 1.5 * pairs.Max(pair => pair.Others.Max());
        return (isNamedSo || isFiner) && Is(Enumerable.Average) ? "mean"
            : (isNamedSo || isLarger) && Is(Enumerable.Sum) ? "sum"
            : (isNamedSo || isFiner) && IsSpread() ? "spread"
            : !isNamedSo ? null
            : Is(Enumerable.Max) ? "maximum"
            : Is(Enumerable.Min) ? "minimum"
            : Is(scores => scores.Count) ? "count"
            : Is(Median) ? "median"
            : null;

        bool Is(Func<List<double>, double> statistic) =>
            pairs.All(pair => Math.Abs(pair.Score - statistic(pair.Others)) <= Rounding);

        bool IsSpread() => Enumerable.Range(0, 2).Any(lost =>
            Is(scores => Variance(scores, lost))
            || Is(scores => Math.Sqrt(Variance(scores, lost)))
            || Is(scores => Math.Sqrt(Variance(scores, lost) / scores.Count)));
    }

    private static double Median(List<double> scores) =>
        scores.Order().Skip((scores.Count - 1) / 2).Take(2 - scores.Count % 2).Average();

    /// <param name="lost">Degrees of freedom: 1 for a sample's variance, and 0 for a population's.</param>
    private static double Variance(List<double> scores, int lost)
    {
        var mean = scores.Average();
        return scores.Sum(score => (score - mean) * (score - mean)) / Math.Max(1, scores.Count - lost);
    }
}
