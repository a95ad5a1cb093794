using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets;

/// <summary>One score in a table: an image's only one, or one rater's.</summary>
/// <param name="Image">The image as this row describes it. Its MOS is not yet known.</param>
/// <param name="Rater">Null unless the table has a column that names the raters.</param>
internal readonly record struct Rating(SheetRow Row, RatedImage Image, string? Rater, double Score);

/// <summary>From the scores in a table to one for each image.</summary>
internal static class Ratings
{
    /// <summary>Finds the scores that lie far outside the rest, by <see cref="ScoreRange.WithoutOutliers"/>.</summary>
    /// <returns>Each with what is wrong with it, as a clause.</returns>
    public static List<(Rating Rating, string Fault)> Outliers(IReadOnlyList<Rating> ratings)
    {
        var rest = ScoreRange.WithoutOutliers(ratings.Select(rating => rating.Score));
        return [.. ratings.Where(rating => !rest.Contains(rating.Score)).Select(rating => (rating, Fault(rating)))];

        string Fault(Rating rating) => FormattableString.Invariant(
            $"the score {rating.Score} is far outside the rest, which run from {rest.Min} to {rest.Max}");
    }

    /// <summary>Each image with its mean, in the order of first mention. A rater's repeats count as one vote.</summary>
    public static List<RatedImage> Means(IEnumerable<Rating> ratings) =>
    [
        .. ratings.GroupBy(rating => rating.Image.Name).Select(ofImage =>
        {
            var first = ofImage.First();
            var votes = first.Rater is null
                ? ofImage.Select(rating => rating.Score)
                : ofImage.GroupBy(rating => rating.Rater, rating => rating.Score).Select(scores => scores.Average());
            return first.Image with { Mos = votes.Average() };
        }),
    ];
}
