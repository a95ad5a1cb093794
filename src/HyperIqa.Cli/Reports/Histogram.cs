namespace HyperIqa.Cli.Reports;

/// <summary>Counts of scores in 10 to 26 bins with round edges, or fewer where the scores are all but equal.</summary>
/// <param name="First">The first bin starts at this multiple of <paramref name="Width"/>.</param>
internal sealed record Histogram(double First, double Width, int[] Counts)
{
    private const int MostBins = 25;
    private const double NarrowestRange = 0.01;
    private static readonly int[] RoundSteps = [1, 2, 5, 10];

    /// <param name="scores">At least one.</param>
    public static Histogram Of(IReadOnlyList<double> scores)
    {
        var (least, most) = (scores.Min(), scores.Max());
        var rough = Math.Max(most - least, NarrowestRange * Math.Max(1, Math.Abs(most))) / MostBins;
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var width = power * RoundSteps.FirstOrDefault(step => step * power >= rough, 10);
        var empty = new Histogram(Math.Floor(least / width), width, []);
        var counts = new int[empty.BinOf(most) + 1];
        foreach (var score in scores)
            counts[empty.BinOf(score)]++;
        return empty with { Counts = counts };
    }

    public int BinOf(double score) => (int)(Math.Floor(score / Width) - First);

    public double Edge(int bin) => Math.Round((First + bin) * Width, 6);
}
