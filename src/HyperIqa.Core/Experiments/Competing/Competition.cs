using System.Text.Json.Nodes;
using HyperIqa.Data.Datasets;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Experiments.Competing;

/// <summary>What one contestant said of each image of the pool, on its own scale.</summary>
internal sealed record Verdicts(string Name, bool HigherIsBetter, double[] Scores)
{
    public double[] Quality => [.. Scores.Select(score => HigherIsBetter ? score : -score)];

    /// <summary>The share of the other images that it finds worse than this one, from 0 to 100.</summary>
    public double Percentile(int image) =>
        100.0 * Scores.Count(score => HigherIsBetter ? score < Scores[image] : score > Scores[image])
        / (Scores.Length - 1);
}

internal sealed record Round(Verdicts Attacker, Verdicts Defender, IReadOnlyList<GmadPair> Pairs);

/// <summary>Two rounds of gMAD, in which each side attacks once.</summary>
internal sealed class Competition
{
    public Competition(IReadOnlyList<RatedImage> images, Verdicts first, Verdicts second, int levels, double tolerance)
    {
        if (Array.Find([first, second], side => side.Scores.Distinct().Count() == 1) is { } constant)
            throw new BiqaException($"{constant.Name} gives every image the same score. Check its scores.");
        (Images, Levels, Tolerance) = (images, levels, tolerance);
        Srcc = images.Count < Correlation.MinimumCount ? null : Correlation.Spearman(first.Quality, second.Quality);
        Rounds = [Play(first, second), Play(second, first)];
    }

    public IReadOnlyList<RatedImage> Images { get; }

    public int Levels { get; }

    public double Tolerance { get; }

    /// <summary>Between the two sides.</summary>
    public double? Srcc { get; }

    public IReadOnlyList<Round> Rounds { get; }

    public List<JsonObject> Rows() =>
    [
        .. Rounds.SelectMany(round => round.Pairs, (round, pair) => new JsonObject
        {
            ["attacker"] = round.Attacker.Name,
            ["defender"] = round.Defender.Name,
            ["level"] = pair.Level,
            ["better"] = Images[pair.Better].Name,
            ["worse"] = Images[pair.Worse].Name,
            ["attacker_better"] = round.Attacker.Scores[pair.Better],
            ["attacker_worse"] = round.Attacker.Scores[pair.Worse],
            ["defender_better"] = round.Defender.Scores[pair.Better],
            ["defender_worse"] = round.Defender.Scores[pair.Worse],
        }),
    ];

    private Round Play(Verdicts attacker, Verdicts defender) =>
        new(attacker, defender, Gmad.Attack(attacker.Quality, defender.Quality, Levels, Tolerance));
}
