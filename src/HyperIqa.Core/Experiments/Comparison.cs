using System.Text.Json.Nodes;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Experiments;

/// <summary>Whether one result's SRCC beats a rival's, on the images or the splits that both have.</summary>
/// <param name="Pairs">How many images, or splits, the two share.</param>
internal sealed record Comparison(string Rival, PairedTest Test, int Pairs, bool OverSplits)
{
    /// <param name="tests">How many tests share one correction of their p.</param>
    public static Comparison Of(Result result, Result rival, string rivalName, int tests = 1)
    {
        try
        {
            return (result.Splits.Count > 0, rival.Splits.Count > 0) switch
            {
                (false, false) => OnImages(result.Test, rival.Test, rivalName, tests),
                (true, true) => OnSplits(result.Splits, rival.Splits, rivalName),
                _ => throw new UndefinedStatisticException("one is over splits and the other is a single test set"),
            };
        }
        catch (UndefinedStatisticException undefined)
        {
            throw new BiqaException(
                $"there is no paired test against {rivalName}: {undefined.Message}. "
                + "Test both on the same data set, with the same seed and subset.");
        }
    }

    /// <summary>What stands between the two names.</summary>
    public string Verdict =>
        !Test.IsSignificant ? "is not shown to differ from" : Test.Difference > 0 ? "beats" : "loses to";

    /// <summary>The verdict on the model called <paramref name="name"/>.</summary>
    public string Describe(string name)
    {
        return $"{name} {Verdict} {Rival} on {Pairs} {(OverSplits ? "splits" : "images")}: SRCC "
            + $"{Signed(Test.Difference)}, 95% interval {Signed(Test.Interval.Low)} to {Signed(Test.Interval.High)}, "
            + (Test.P < 0.001 ? "p < 0.001." : $"p = {Test.P:0.000}.");

        static string Signed(double value) => $"{value:+0.0000;-0.0000;0.0000}";
    }

    public JsonObject ToJson() => new()
    {
        ["against"] = Rival,
        ["pairs"] = Pairs,
        ["srcc_difference"] = Test.Difference,
        ["difference_low"] = Test.Interval.Low,
        ["difference_high"] = Test.Interval.High,
        ["p"] = Test.P,
    };

    private static Comparison OnImages(TestSet own, TestSet rival, string rivalName, int tests)
    {
        var rivalScores = rival.Images.ToDictionary(Identity, image => own.Oriented(LikeOwn(image.Score)));
        var shared = own with { Images = [.. own.Images.Where(image => rivalScores.ContainsKey(Identity(image)))] };
        if (shared.Images.Count == 0)
            throw new UndefinedStatisticException("they share no image");
        var test = Resampling.For(shared.Groups(), own.Seed, shared.Images.Count, tests).Compare(
            shared.OrientedScores(), [.. shared.Images.Select(image => rivalScores[Identity(image)])], shared.Mos());
        return new Comparison(rivalName, test, shared.Images.Count, OverSplits: false);

        double LikeOwn(double score) => rival.HigherScoreIsBetter == own.HigherScoreIsBetter ? score : -score;
    }

    private static Comparison OnSplits(IReadOnlyList<Result> own, IReadOnlyList<Result> rival, string rivalName)
    {
        var pairs = own.Join(rival, split => split.Test.Split, split => split.Test.Split, (a, b) => (Own: a, Rival: b))
            .ToList();
        foreach (var (one, other) in pairs)
        {
            if (!one.Test.Images.Select(Identity).ToHashSet().SetEquals(other.Test.Images.Select(Identity)))
                throw new UndefinedStatisticException($"split {one.Test.Split} has other test images there");
        }
        var test = PairedTest.OverSplits(
            [.. pairs.Select(pair => pair.Own.All.Agreement.Srcc)],
            [.. pairs.Select(pair => pair.Rival.All.Agreement.Srcc)],
            own.Average(split => (double)split.Test.Images.Count / split.Test.TrainCount));
        return new Comparison(rivalName, test, pairs.Count, OverSplits: true);
    }

    // Two data sets can each have a 1.jpg.
    private static (string, double) Identity(ScoredImage image) => (image.Name, image.Mos);
}
