using System.Text.Json.Nodes;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Data.Tables;
using HyperIqa.Evaluation;
using static System.FormattableString;

namespace HyperIqa.Cli.Diff;

/// <param name="Difference">Positive where the new image is better.</param>
internal sealed record ScoredPair(Prediction Old, Prediction New, double Difference)
{
    /// <summary>Each rule that the pair breaks, as a clause.</summary>
    public List<string> Reasons { get; } = [];

    public double OldScore => Old.Score!.Value;

    public double NewScore => New.Score!.Value;

    // In decimal, so that 30.3 less 30 is not more than a --max-drop of 0.3. Adding 0 turns -0 into 0.
    public static ScoredPair Of(Prediction old, Prediction @new, bool higherIsBetter) =>
        new(old, @new, (double)((higherIsBetter ? 1 : -1) * ((decimal)@new.Score! - (decimal)old.Score!)) + 0.0);

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["old"] = Old.Path,
            ["new"] = New.Path,
            ["old_score"] = OldScore,
            ["new_score"] = NewScore,
            ["difference"] = Difference,
        };
        var verdict = RowJson.Of(new Verdict(New) { Reasons = Reasons, IsJudged = true });
        foreach (var (key, value) in verdict.Where(each => each.Key is "frames" or "frame" or "warnings" or "reasons"))
            json[key] = value!.DeepClone();
        return json;
    }
}

/// <summary>Whether the new images are better than the old ones.</summary>
internal sealed class DiffResult
{
    private const int PairsShown = 10;

    private readonly bool higherIsBetter;

    /// <param name="pairs">At least one.</param>
    public DiffResult(IEnumerable<ScoredPair> pairs, bool higherIsBetter)
    {
        this.higherIsBetter = higherIsBetter;
        Pairs = [.. pairs.OrderBy(pair => pair.Difference)];
        Test = Pairs.Count > 1 ? PairedTest.OverPairs([.. Pairs.Select(pair => pair.Difference)]) : null;
        Difference = Test?.Difference ?? Pairs[0].Difference;
        Wins = Pairs.Count(pair => pair.Difference > 0);
        Losses = Pairs.Count(pair => pair.Difference < 0);
        var margin = Test?.Interval.High - Difference;
        Decimals = Numerals.DecimalsFor(margin > 0 ? margin.Value : Math.Abs(Difference));
    }

    public required string OldName { get; init; }

    public required string NewName { get; init; }

    /// <summary>What the scores are, such as "score" or "psnr".</summary>
    public required string Measure { get; init; }

    public required IReadOnlyList<LeftOut> UnpairedOld { get; init; }

    public required IReadOnlyList<LeftOut> UnpairedNew { get; init; }

    /// <summary>The worst first.</summary>
    public IReadOnlyList<ScoredPair> Pairs { get; }

    /// <summary>The pairs that a page shows: those that fail, and then those that lost most.</summary>
    public IEnumerable<ScoredPair> Worst => Pairs.OrderBy(pair => pair.Reasons.Count == 0).Take(PairsShown);

    /// <summary>Null for a single pair.</summary>
    public PairedTest? Test { get; }

    public double Difference { get; }

    public int Wins { get; }

    public int Losses { get; }

    public int Ties => Pairs.Count - Wins - Losses;

    /// <summary>How many to show.</summary>
    public int Decimals { get; }

    public string Verdict => Test is not { IsSignificant: true } ? "undecided" : Difference > 0 ? "better" : "worse";

    public string Answer
    {
        get
        {
            if (Ties == Pairs.Count)
                return $"{NewName} and {OldName} have the same {Measure} in {Wording.Count(Ties, "pair")} of {Ties}.";
            if (Test is null)
                return $"One pair cannot show whether {NewName} is better: its difference is {Signed(Difference)}.";
            var verdict = Test.IsSignificant ? Verdict : "not clearly better or worse";
            return $"{NewName} is {verdict} than {OldName}: the mean difference is {Signed(Difference)} "
                + $"(95 % interval {Signed(Test.Interval.Low)} to {Signed(Test.Interval.High)}), with "
                + $"{Wording.Count(Wins, "win")}, {Losses} {(Losses == 1 ? "loss" : "losses")} and "
                + $"{Wording.Count(Ties, "tie")}.";
        }
    }

    public string Means =>
        $"Mean {Measure} over {Wording.Count(Pairs.Count, "pair")}: {Fixed(OldMean)} old, {Fixed(NewMean)} new. "
        + (higherIsBetter ? "Higher is better." : "Lower is better, so a fall is a positive difference.");

    private double OldMean => Pairs.Average(pair => pair.OldScore);

    private double NewMean => Pairs.Average(pair => pair.NewScore);

    public string Fixed(double score) => Numerals.Fixed(score, Decimals);

    public string Signed(double difference) => Numerals.Signed(difference, Decimals);

    /// <summary>Why <c>--max-mean-drop</c> fails, or null. A wide interval fails too.</summary>
    public string? MeanDropFailure(double? most)
    {
        if (Test is null || most is null || Test.Interval.Low >= -most)
            return null;
        return Difference < -most
            ? Invariant($"the mean drop of {Fixed(-Difference)} is more than --max-mean-drop {most}.")
            : Invariant($"the interval allows a mean drop of {Fixed(-Test.Interval.Low)}, more than --max-mean-drop ")
                + Invariant($"{most}. More pairs would narrow it.");
    }

    public JsonObject ToJson() => new()
    {
        ["pairs"] = Pairs.Count,
        ["old_mean"] = OldMean,
        ["new_mean"] = NewMean,
        ["higher_is_better"] = higherIsBetter,
        ["difference"] = Difference,
        ["difference_low"] = Test?.Interval.Low,
        ["difference_high"] = Test?.Interval.High,
        ["p"] = Test?.P,
        ["wins"] = Wins,
        ["losses"] = Losses,
        ["ties"] = Ties,
        ["verdict"] = Verdict,
        ["unpaired"] = new JsonArray([.. ToJson("old", UnpairedOld), .. ToJson("new", UnpairedNew)]),
        ["rows"] = new JsonArray([.. Pairs.Select(pair => pair.ToJson())]),
    };

    private static IEnumerable<JsonObject> ToJson(string side, IEnumerable<LeftOut> files) =>
        files.Select(file => new JsonObject { ["side"] = side, ["path"] = file.Path, ["error"] = file.Reason });
}
