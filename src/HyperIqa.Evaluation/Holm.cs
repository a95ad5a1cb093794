namespace HyperIqa.Evaluation;

/// <summary>Holm's step-down correction (1979), which bounds the chance that any of several tests errs.</summary>
internal static class Holm
{
    /// <returns>The adjusted p of each test, in their order.</returns>
    public static double[] Adjust(IReadOnlyList<double> p)
    {
        var adjusted = new double[p.Count];
        var largest = 0.0;
        foreach (var (rank, test) in Enumerable.Range(0, p.Count).OrderBy(test => p[test]).Index())
        {
            largest = Math.Max(largest, (p.Count - rank) * p[test]);
            adjusted[test] = Math.Min(1, largest);
        }
        return adjusted;
    }
}
