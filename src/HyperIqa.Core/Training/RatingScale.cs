using HyperIqa.Data.Datasets;

namespace HyperIqa.Core.Training;

/// <summary>Guesses the scale that ratings were given on. A model's scores bend within a tenth of each end.</summary>
internal static class RatingScale
{
    private static readonly ScoreRange ToTwenty = new(0, 20);

    /// <summary>The first usual scale that holds the ratings, or else one that reaches a little beyond them.</summary>
    /// <param name="deviation">The ratings' standard deviation.</param>
    public static ScoreRange Of(ScoreRange ratings, double deviation)
    {
        if (ratings.UsualScale() is not { } usual)
            return new(ratings.Min - deviation, ratings.Max + deviation);
        if (usual.Max > ToTwenty.Max && ToTwenty.Contains(ratings.Max))
            return ToTwenty;

        // Ratings from 0 to 30, say, are not on the scale to 100, whose lowest tenth would bend a third of them.
        var isTooWide = usual.Min == 0 && ratings.Min < usual.Max / 10 && ratings.Max <= usual.Max / 2;
        return isTooWide ? new(0, ratings.Max + deviation) : usual;
    }
}
