namespace HyperIqa.Core.Synthesis;

internal static class LargestRemainder
{
    /// <summary>Whole numbers in proportion that sum to <paramref name="total"/>, by largest remainder.</summary>
    public static int[] Apportion(int total, IReadOnlyList<int> weights)
    {
        var sum = weights.Sum();
        int[] counts = [.. weights.Select(weight => total * weight / sum)];
        var byRemainder = Enumerable.Range(0, counts.Length).OrderByDescending(at => total * weights[at] % sum);
        foreach (var at in byRemainder.Take(total - counts.Sum()))
            counts[at]++;
        return counts;
    }
}
