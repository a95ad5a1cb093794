namespace HyperIqa.Evaluation;

/// <summary>The order of a column, sorted once, from which the ranks of any resample follow in linear time.</summary>
internal sealed class Ranking
{
    public Ranking(double[] values)
    {
        double[] sorted = [.. values];
        Order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(sorted, Order);
        Levels = new int[values.Length];
        for (var place = 0; place < sorted.Length; place++)
        {
            if (place == 0 || !sorted[place].Equals(sorted[place - 1]))
                LevelCount++;
            Levels[Order[place]] = LevelCount - 1;
        }
    }

    /// <summary>The rows, from the least value to the greatest.</summary>
    public int[] Order { get; }

    /// <summary>For each row, how many distinct values are smaller.</summary>
    public int[] Levels { get; }

    public int LevelCount { get; }

    /// <summary>From 1. Tied rows share the mean of their ranks.</summary>
    public double[] Ranks() => Ranks([.. Enumerable.Repeat(1, Levels.Length)]);

    /// <param name="copies">How often each row occurs in the resample.</param>
    public double[] Ranks(int[] copies)
    {
        var rankOfLevel = new double[LevelCount];
        for (var row = 0; row < Levels.Length; row++)
            rankOfLevel[Levels[row]] += copies[row];
        var below = 0.0;
        for (var level = 0; level < LevelCount; level++)
            (rankOfLevel[level], below) = (below + ((rankOfLevel[level] + 1) / 2), below + rankOfLevel[level]);

        var ranks = new double[Levels.Length];
        for (var row = 0; row < ranks.Length; row++)
            ranks[row] = rankOfLevel[Levels[row]];
        return ranks;
    }

    public long UntiedPairs()
    {
        var ties = new int[LevelCount];
        foreach (var level in Levels)
            ties[level]++;
        return Pairs(Levels.Length) - ties.Sum(tie => Pairs(tie));
    }

    private static long Pairs(long count) => count * (count - 1) / 2;
}
