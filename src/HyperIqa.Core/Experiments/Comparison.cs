using System.Text.Json.Nodes;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Experiments;

/// <summary>Whether one result's SRCC beats a rival's, on the images or the splits that both have.</summary>
/// <param name="Pairs">How many images, or splits, the two share.</param>
internal sealed record Comparison(string Rival, PairedTest Test, int Pairs, bool OverSplits)
{
    /// <summary>The two SRCCs that the difference is between. Null if they are those that the results show.</summary>
    public (double Own, double Rival)? OnShared { get; init; }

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
        return $"{name} {Verdict} {Rival} on {Pairs} {(OverSplits ? "splits" : "images")}: "
            + $"{(OverSplits ? "mean " : "")}SRCC {Signed(Test.Difference)}, "
            + $"95% interval {Signed(Test.Interval.Low)} to {Signed(Test.Interval.High)}, "
            + (Test.P < 0.001 ? "p < 0.001." : $"p = {Test.P:0.000}.") + (Scope(name) is { } scope ? $" {scope}" : "");

        static string Signed(double value) => $"{value:+0.0000;-0.0000;0.0000}";
    }

    /// <summary>Says which rows the difference is on. Null if it is on all that the two results show.</summary>
    public string? Scope(string name) => OnShared is not var (own, rival) ? null
        : $"The difference is on {(OverSplits ? $"the images of {Pairs} splits" : $"the {Pairs} images")} that both "
            + $"scored, where the {(OverSplits ? "mean " : "")}SRCC is {own:0.000} for {name} and {rival:0.000} for "
            + $"{Rival}.";

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["against"] = Rival,
            ["pairs"] = Pairs,
            ["srcc_difference"] = Test.Difference,
            ["difference_low"] = Test.Interval.Low,
            ["difference_high"] = Test.Interval.High,
            ["p"] = Test.P,
        };
        if (OnShared is var (own, rival))
            (json["shared_srcc"], json["shared_srcc_against"]) = (own, rival);
        return json;
    }

    private static Comparison OnImages(TestSet own, TestSet rival, string rivalName, int tests)
    {
        var (first, second) = Shared(own, rival);
        var test = Resampling.For(first.Groups(), own.Seed, first.Images.Count, tests)
            .Compare(first.OrientedScores(), second.OrientedScores(), first.Mos());
        return new Comparison(rivalName, test, first.Images.Count, OverSplits: false)
        {
            OnShared = IsPartOfEither(first, own, rival) ? (Srcc(first), Srcc(second)) : null,
        };
    }

    private static Comparison OnSplits(IReadOnlyList<Result> own, IReadOnlyList<Result> rival, string rivalName)
    {
        var pairs = own.Join(rival, split => split.Test.Split, split => split.Test.Split, (a, b) => (a.Test, b.Test));
        var isPartial = false;
        List<double> ownSrccs = [], rivalSrccs = [];
        foreach (var (one, other) in pairs)
        {
            // Either may lack the images that it could not score, and no others.
            var (first, second) = Shared(one, other);
            var size = one.Images.Count + one.Unscored;
            if (size != other.Images.Count + other.Unscored
                || first.Images.Count + one.Unscored + other.Unscored < size)
                throw new UndefinedStatisticException($"split {one.Split} has other test images there");
            isPartial |= IsPartOfEither(first, one, other);
            ownSrccs.Add(Srcc(first));
            rivalSrccs.Add(Srcc(second));
        }
        var testToTrain = own.Average(split => (double)split.Test.Images.Count / split.Test.TrainCount);
        var test = PairedTest.OverSplits([.. ownSrccs], [.. rivalSrccs], testToTrain);
        isPartial |= ownSrccs.Count < Math.Max(own.Count, rival.Count);
        return new Comparison(rivalName, test, ownSrccs.Count, OverSplits: true)
        {
            OnShared = isPartial ? (ownSrccs.Average(), rivalSrccs.Average()) : null,
        };
    }

    /// <summary>Both tests on the images that both scored, in one order and against the first one's MOS.</summary>
    private static (TestSet Own, TestSet Rival) Shared(TestSet own, TestSet rival)
    {
        var pairs = own.Images.Join(rival.Images, Identity, Identity, (one, other) => (one, other)).ToList();
        if (pairs.Count == 0)
            throw new UndefinedStatisticException("they share no image");
        return (
            own with { Images = [.. pairs.Select(pair => pair.one)] },
            rival with { Images = [.. pairs.Select(pair => pair.other)], HigherMosIsBetter = own.HigherMosIsBetter });
    }

    private static bool IsPartOfEither(TestSet shared, TestSet own, TestSet rival) =>
        shared.Images.Count < Math.Max(own.Images.Count, rival.Images.Count);

    private static double Srcc(TestSet test) => Correlation.Spearman(test.OrientedScores(), test.Mos());

    // Two data sets can each have a 1.jpg.
    private static (string, double) Identity(ScoredImage image) => (image.Name, image.Mos);
}
