namespace HyperIqa.Evaluation;

/// <summary>
/// The three tests that came with the Waterloo Exploration Database, which judge scores with no human rating.
/// Higher scores are better here, and 1 is the best result of each test.
/// </summary>
internal static class Exploration
{
    /// <summary>
    /// The D-test: the mean of the share of pristine images above a threshold and the share of distorted ones at or
    /// below it, at the best threshold. Scores that tell nothing give 0.5.
    /// </summary>
    public static double Discriminability(double[] pristine, double[] distorted)
    {
        if (pristine.Length == 0 || distorted.Length == 0)
            throw new UndefinedStatisticException("it needs both pristine and distorted images");
        var gains = pristine.Select(score => (Score: score, Gain: -(long)distorted.Length))
            .Concat(distorted.Select(score => (Score: score, Gain: (long)pristine.Length)));
        long sum = 0, best = 0;
        foreach (var tied in gains.GroupBy(each => each.Score).OrderBy(tied => tied.Key))
            best = Math.Max(best, sum += tied.Sum(each => each.Gain));
        return 0.5 + (0.5 * best / pristine.Length / distorted.Length);
    }

    /// <summary>The L-test: the mean SRCC between mildness and score. A list of equal scores counts as 0.</summary>
    /// <param name="lists">Each holds one reference under one distortion, the mildest level first.</param>
    public static double ListConsistency(IReadOnlyList<double[]> lists) => lists.Count == 0
        ? throw new UndefinedStatisticException(
            $"it needs {Correlation.MinimumCount} levels or more of one distortion of one reference")
        : lists.Average(scores => scores.All(score => score == scores[0])
            ? 0
            : Correlation.Spearman(scores, [.. scores.Select((_, level) => (double)-level)]));

    /// <summary>
    /// The P-test: of the pairs in which every judge puts the same image more than <paramref name="margin"/> higher,
    /// the share in which the scores put it higher too. A tie is a miss.
    /// </summary>
    /// <param name="judges">[judge][image], all on one scale.</param>
    public static (double Share, long Pairs) PairPreference(double[] scores, double[][] judges, double margin)
    {
        // In the first judge's order, the images that can beat one are all at the end.
        int[] order = [.. Enumerable.Range(0, scores.Length).OrderBy(image => judges[0][image])];
        double[][] views = [.. order.Select(image => judges.Select(judge => judge[image]).ToArray())];
        long pairs = 0, right = 0;
        for (var worse = 0; worse < order.Length; worse++)
        {
            for (var better = order.Length - 1; better > worse && views[better][0] - views[worse][0] > margin; better--)
            {
                if (!IsClear(views[better], views[worse], margin))
                    continue;
                pairs++;
                right += scores[order[better]] > scores[order[worse]] ? 1 : 0;
            }
        }
        return pairs > 0
            ? ((double)right / pairs, pairs)
            : throw new UndefinedStatisticException("no two images are far enough apart for every agent");
    }

    private static bool IsClear(double[] better, double[] worse, double margin)
    {
        for (var judge = 0; judge < better.Length; judge++)
        {
            if (better[judge] - worse[judge] <= margin)
                return false;
        }
        return true;
    }
}
