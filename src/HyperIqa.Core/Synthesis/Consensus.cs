using HyperIqa.Evaluation;

namespace HyperIqa.Core.Synthesis;

/// <summary>Puts the agents on one scale by their ranks, which needs no human score to calibrate it.</summary>
internal static class Consensus
{
    /// <returns>[agent][image]: 0 for the agent's worst image and 100 for its best. Ties are averaged.</returns>
    public static double[][] Percentiles(IReadOnlyList<SynthImage> images) =>
    [
        .. Enumerable.Range(0, SynthSet.Agents.Count).Select(agent =>
            new Ranking([.. images.Select(image => image.Quality(agent))]).Ranks()
                .Select(rank => 100 * (rank - 1) / Math.Max(images.Count - 1, 1))
                .ToArray()),
    ];

    /// <summary>The model-labelled score of each image: its mean percentile.</summary>
    public static double[] Scores(IReadOnlyList<SynthImage> images)
    {
        var percentiles = Percentiles(images);
        return [.. images.Select((_, index) => percentiles.Average(agent => agent[index]))];
    }
}
