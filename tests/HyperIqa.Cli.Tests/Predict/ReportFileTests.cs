using System.IO.Pipes;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Cli.Predict;

namespace HyperIqa.Cli.Tests.Predict;

public sealed class ReportFileTests : IDisposable
{
    private const string Hostile = "<b>&\"\u0001\uFFFF\n.png";

    private static readonly Prediction[] Rows =
    [
        new("good.jpg", 80),
        new(Hostile, 20) { Faults = ["dark", "noisy"], Size = (640, 480) },
        new("edge.jpg", 50),
        new("<i>.jpg", null, "a <web> page"),
    ];

    private static readonly QualityGate Gate = new(new GateRules { FailUnder = 50 });

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void JUnit_has_a_failure_under_the_gate_and_an_error_for_an_unreadable_file()
    {
        JUnitFile.Write(folder["junit.xml"], [.. Rows.Select(Gate.Judge)]);
        var suite = XDocument.Load(folder["junit.xml"]).Descendants("testsuite").Single();
        string Name(string verdict) => suite.Descendants(verdict).Single().Parent!.Attribute("name")!.Value;
        Assert.Equal(["biqa", "4", "1", "1"], suite.Attributes().Select(attribute => attribute.Value));
        Assert.Equal("<b>&\"\\u0001\\uffff\\n.png", Name("failure"));
        Assert.Equal("<i>.jpg", Name("error"));
        var failure = suite.Descendants("failure").Single().Attribute("message")!.Value;
        Assert.Equal("the score 20 is under 50. Faults: dark, noisy", failure);
    }

    [Theory]
    [InlineData(true, "20.0:1 50.0:2 80.0:0")]
    [InlineData(false, "80.0:0 50.0:2 20.0:1")]
    public void The_page_has_the_worst_first_each_with_its_own_thumbnail(bool higherIsBetter, string expected)
    {
        var figures = Regex.Matches(Page(Rows, higherIsBetter), "src=\"data:,(.)\"></a><figcaption><b>([^<]*)");
        Assert.Equal(expected, string.Join(' ', figures.Select(match => $"{match.Groups[2]}:{match.Groups[1]}")));
    }

    [Fact]
    public void Names_and_causes_stay_text_on_the_page()
    {
        var page = Page(Rows);
        Assert.Contains("<span class=\"path\">&lt;b&gt;&amp;&quot;\\u0001", page);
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

    [UnixFact]
    public async Task The_page_can_be_written_to_a_pipe()
    {
        using var pipe = new AnonymousPipeServerStream(PipeDirection.In);
        using var reader = new StreamReader(pipe);
        var reading = Task.Run(reader.ReadToEnd);
        using (pipe.ClientSafePipeHandle)
        {
            using var page = new ScorePage($"/dev/fd/{pipe.ClientSafePipeHandle.DangerousGetHandle()}");
            page.Add(new Verdict(Rows[0]), "data:,thumbnail");
            page.Write(new RunDescription("a model", HigherIsBetter: true, Rule: null));
        }

        var html = await reading;
        Assert.Contains("src=\"data:,thumbnail\"", html);
        Assert.EndsWith("</html>\n", html);
    }

    [Fact]
    public void The_page_filters_by_fault_and_links_to_the_photo_and_its_map()
    {
        using var page = new ScorePage(folder["out/page.html"]);
        var row = Rows[1] with { Path = folder.Write("in/a #1%.jpg", "") };
        page.Add(Gate.Judge(row), "data:,", folder.Write("out/maps/a.jpg.map.jpg", ""));
        page.Add(Gate.Judge(Rows[0] with { Path = "set.tar/a.jpg" }), "data:,");
        page.Write(new RunDescription("a model", HigherIsBetter: true, Gate.Description));

        var html = File.ReadAllText(folder["out/page.html"]);
        Assert.Contains("<option value=\"failing\">Failing (1)<option value=\"dark\">dark (1)", html);
        Assert.Contains("data-tags=\"dark noisy failing\"", html);
        Assert.Contains("href=\"../in/a%20%231%25.jpg\"", html);
        Assert.DoesNotMatch("href=\"[^\"]*set.tar", html);
        Assert.Contains("href=\"maps/a.jpg.map.jpg\"", html);
    }

    [Fact]
    public void The_summary_names_the_failing_images_and_their_faults()
    {
        var summary = Summary(Rows);
        Assert.StartsWith("## Image quality: 1 of 3 images failed, 1 file could not be scored\n", summary);
        Assert.Contains("` | 20 | dark, noisy | the score 20 is under 50 |\n", summary);
        Assert.Contains("| `<i>.jpg` | `a <web> page` |\n", summary);
        Assert.Contains("- **dark**: too little light\n", summary);
    }

    [Theory]
    [InlineData("@team #1 [a](b) *c*.jpg", "`@team #1 [a](b) *c*.jpg`")]
    [InlineData("a|b\n.jpg", @"`a\|b\n.jpg`")]
    [InlineData(@"a\|b", @"`a\\u007cb`")]
    [InlineData("`a``b", "``` `a``b ```")]
    public void Names_stay_text_in_the_summary(string name, string cell) =>
        Assert.Contains($"\n| {cell} | 20 |", Summary([new(name, 20)]));

    [Fact]
    public void The_summary_of_a_huge_run_fits_in_a_comment()
    {
        var name = new string('`', 4000);
        var rows = Enumerable.Range(0, 3000)
            .Select(index => index % 3 == 0 ? new Prediction(name, null, name) : new(name, index % 3 * 40));
        var summary = Summary([.. rows]);
        Assert.InRange(summary.Length, 1, 65_536);
        Assert.Contains("And 975 more.", summary);
    }

    private string Summary(Prediction[] rows)
    {
        var run = new RunDescription("a model", HigherIsBetter: true, Gate.Description);
        SummaryFile.Write(folder["summary.md"], [.. rows.Select(Gate.Judge)], run);
        return File.ReadAllText(folder["summary.md"]);
    }

    private string Page(Prediction[] rows, bool higherIsBetter = true)
    {
        using var page = new ScorePage(folder["page.html"]);
        foreach (var (index, row) in rows.Index())
            page.Add(new Verdict(row), $"data:,{index}");
        page.Write(new RunDescription("a model", higherIsBetter, Rule: null));
        return File.ReadAllText(folder["page.html"]);
    }
}
