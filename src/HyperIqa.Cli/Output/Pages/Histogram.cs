using HyperIqa.Data.Tables;
using static System.FormattableString;

namespace HyperIqa.Cli.Output.Pages;

/// <summary>Counts of scores in 10 to 26 bins with round edges, or fewer where the scores are all but equal.</summary>
/// <param name="First">The first bin starts at this multiple of <paramref name="Width"/>.</param>
internal sealed record Histogram(double First, double Width, int[] Counts)
{
    private const int MostBins = 25;
    private static readonly int[] RoundSteps = [1, 2, 5, 10];

    /// <param name="scores">At least one.</param>
    /// <param name="narrowestRange">Scores that lie closer than this, or this share of their size, get fewer.</param>
    public static Histogram Of(IReadOnlyList<double> scores, double narrowestRange = 0.01)
    {
        var (least, most) = (scores.Min(), scores.Max());
        var rough = Math.Max(most - least, narrowestRange * Math.Max(1, Math.Abs(most))) / MostBins;
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var width = power * RoundSteps.FirstOrDefault(step => step * power >= rough, 10);
        var empty = new Histogram(Math.Floor(least / width), width, []);
        return (empty with { Counts = new int[empty.BinOf(most) + 1] }).Counting(scores);
    }

    /// <summary>The same bins, for some of the scores.</summary>
    public Histogram Counting(IEnumerable<double> scores)
    {
        var counts = new int[Counts.Length];
        foreach (var score in scores)
            counts[BinOf(score)]++;
        return this with { Counts = counts };
    }

    public int BinOf(double score) => (int)(Math.Floor(score / Width) - First);

    public double Edge(int bin) => Math.Round((First + bin) * Width, 6);

    /// <summary>The children of an element of the class <c>histogram</c>.</summary>
    /// <param name="element">What each bar is.</param>
    /// <param name="noun">What is counted.</param>
    /// <param name="fails">Which bins get the colour of a failure.</param>
    /// <param name="mark">A score to draw a line at.</param>
    public string Bars(string element, string noun, Func<int, bool> fails, double? mark = null) =>
        string.Concat(Counts.Select((count, bin) =>
        {
            var height = 100.0 * count / Counts.Max();
            var label = Invariant($"{Edge(bin)} to {Edge(bin + 1)}: {Wording.Count(count, noun)}");
            var line = mark is { } score && BinOf(score) == bin
                ? Invariant($"<u style=\"left:{100 * ((score / Width) - First - bin):0.#}%\"></u>")
                : "";
            return $"<{element} title=\"{label}\" aria-label=\"{label}\"{(fails(bin) ? " class=\"fail\"" : "")}>"
                + Invariant($"<small>{(count > 0 ? count : "")}</small><i style=\"height:{height:0.#}%\"></i>")
                + Invariant($"<span>{Edge(bin):0.######}</span>{line}</{element}>\n");
        }));
}
