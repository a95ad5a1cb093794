using System.Text.RegularExpressions;
using System.Xml.Linq;
using HyperIqa.Cli.Predicting;

namespace HyperIqa.Cli.Tests.Predicting;

public sealed class ReportFileTests : IDisposable
{
    private const string Hostile = "<b>&\"\u0001\uFFFF\n.png";

    private static readonly Prediction[] Rows =
        [new("good.jpg", 80), new(Hostile, 20), new("edge.jpg", 50), new("<i>.jpg", null, "a <web> page")];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void JUnit_has_a_failure_under_the_gate_and_an_error_for_an_unreadable_file()
    {
        JUnitFile.Write(folder["junit.xml"], Rows, new QualityGate(50));
        var suite = XDocument.Load(folder["junit.xml"]).Descendants("testsuite").Single();
        string Name(string verdict) => suite.Descendants(verdict).Single().Parent!.Attribute("name")!.Value;
        Assert.Equal(["biqa", "4", "1", "1"], suite.Attributes().Select(attribute => attribute.Value));
        Assert.Equal("<b>&\"\\u0001\\uffff\\n.png", Name("failure"));
        Assert.Equal("<i>.jpg", Name("error"));
    }

    [Theory]
    [InlineData(true, "20.0:1 50.0:2 80.0:0")]
    [InlineData(false, "80.0:0 50.0:2 20.0:1")]
    public void The_page_has_the_worst_first_each_with_its_own_thumbnail(bool higherIsBetter, string expected)
    {
        var figures = Regex.Matches(Page(Rows, higherIsBetter), "src=\"data:,(.)\"><figcaption><b>([^<]*)");
        Assert.Equal(expected, string.Join(' ', figures.Select(match => $"{match.Groups[2]}:{match.Groups[1]}")));
    }

    [Fact]
    public void Names_and_causes_stay_text_on_the_page()
    {
        var page = Page(Rows);
        Assert.Contains("<span>&lt;b&gt;&amp;&quot;\\u0001", page);
        Assert.Contains("<code>&lt;i&gt;.jpg</code>: a &lt;web&gt; page", page);
        Assert.Contains("No image was scored", Page(Rows[3..]));
    }

    [Theory]
    [InlineData(0, 100)]
    [InlineData(0.31, 0.87)]
    [InlineData(-3, 7.5)]
    [InlineData(55, 55)]
    public void The_histogram_counts_each_score_between_its_edges(double least, double most)
    {
        var scores = Enumerable.Range(0, 98).Select(step => least + ((most - least) * step / 97)).ToList();
        var histogram = Histogram.Of(scores);
        Assert.InRange(histogram.Counts.Length, least == most ? 1 : 10, 26);
        Assert.Equal(scores.Count, histogram.Counts.Sum());
        Assert.All(scores, score => Assert.InRange(
            Math.Round(score, 6), histogram.Edge(histogram.BinOf(score)), histogram.Edge(histogram.BinOf(score) + 1)));
    }

    private string Page(Prediction[] rows, bool higherIsBetter = true)
    {
        using var page = new ScorePage("a model", higherIsBetter, gate: null);
        foreach (var (index, row) in rows.Index())
            page.Add(row, $"data:,{index}");
        page.Write(folder["page.html"]);
        return File.ReadAllText(folder["page.html"]);
    }
}
