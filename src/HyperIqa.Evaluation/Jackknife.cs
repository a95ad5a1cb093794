using MathNet.Numerics.Statistics;

namespace HyperIqa.Evaluation;

/// <summary>
/// The delete-a-group jackknife, for large test sets: the groups are dealt into a hundred blocks, and the statistic is
/// computed with each block left out in turn.
/// </summary>
internal sealed class Jackknife : Resampling
{
    private const int MostBlocks = 100;

    private readonly int[] blockOfRow;
    private readonly int blocks;

    /// <param name="groups">[rows]: the key of each row's group.</param>
    public Jackknife(IReadOnlyList<string> groups, int seed)
    {
        string[] keys = [.. groups.Distinct()];
        Array.Sort(Array.ConvertAll(keys, key => SeededRandom.For(seed, key).NextBits()), keys);
        var blockOfGroup = keys.Index().ToDictionary(each => each.Item, each => each.Index % MostBlocks);
        blockOfRow = [.. groups.Select(group => blockOfGroup[group])];
        blocks = Math.Min(keys.Length, MostBlocks);
    }

    protected override (Interval Interval, double P) Estimate(Func<int[], double?> statistic)
    {
        RequireGroups(blocks);
        var copies = new int[blockOfRow.Length];
        double[] values = [.. Enumerable.Range(0, blocks).Select(Without)];
        var error = Math.Sqrt((blocks - 1) * values.PopulationVariance());
        var test = PairedTest.Student(Without(block: -1), error, blocks - 1);
        return (test.Interval, test.P);

        double Without(int block)
        {
            for (var row = 0; row < copies.Length; row++)
                copies[row] = blockOfRow[row] == block ? 0 : 1;
            return statistic(copies) ?? throw TooAlike();
        }
    }
}
