using System.Text.RegularExpressions;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Cli.Report;
using HyperIqa.Core.Experiments;
using HyperIqa.Evaluation;

namespace HyperIqa.Cli.Tests.Report;

public sealed class ReportTests : IDisposable
{
    private const string Awkward = "=<b>a_b</b> & 5% | {c}\\";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Names_stay_text_in_each_markup()
    {
        var table = new ResultTable([new ReportedRun(Awkward, Result.Of(Rated.Test(noise: 0)), [], [])]);

        Assert.Equal(
            @"| =\<b\>a\_b\</b\> \& 5% \| {c}\\ | ratings.csv | all rows | all | 40 | 1.000 [1.000, 1.000] | 1.000 "
            + "| 1.000 [1.000, 1.000] | 0.000 |",
            table.Markdown().Split('\n')[2]);
        Assert.StartsWith(
            @"=\textless{}b\textgreater{}a\_b\textless{}/b\textgreater{} \& 5\% \textbar{} \{c\}\textbackslash{} & ",
            table.Latex().Split('\n')[4]);
        Assert.StartsWith($"'{Awkward},ratings.csv,", table.Csv().Split('\n')[1]);
    }

    [Fact]
    public void The_page_loads_nothing_and_shows_every_name_as_text()
    {
        Rated.Photos(folder, 1);
        var test = Rated.Test(noise: 20);
        var images = test.Images.Select((image, at) => image with
        {
            Name = Awkward + at,
            Path = folder["0.jpg"],
            Type = Awkward,
            Weights = [at % 2, at % 3, at % 2],
        });
        test = test with { Scorer = Awkward, Dataset = Awkward, Images = [.. images], WeightVariance = [0.5, 0.3, 0] };
        var run = new ReportedRun(Awkward, Result.Of(test), [new(Awkward, [new(Awkward, 1, 0.5)])], [Awkward]);

        var page = ReportPage.Render([run, run], new Thumbnails());

        Assert.DoesNotContain("<b>", page);
        Assert.Contains("is not shown to differ from =&lt;b&gt;", page);
        Assert.Equal(8, page.Split("<svg").Length - 1);
        Assert.Contains("<image x=", page);
        Assert.All(Values(page, "(?:src|href)"), address => Assert.StartsWith("data:image/", address));
        Assert.Distinct(Values(page, " id"));
    }

    [Fact]
    public void Every_format_has_each_pair_of_runs_with_Holms_correction()
    {
        string[] runs = [folder["poor"], folder["fair"], folder["best"]];
        foreach (var (run, noise) in runs.Zip([90, 30, 0]))
            TestFiles.Write(run, Rated.Test(noise), withIntervals: false);
        Outcome Report(string format) => Biqa.Run(["report", .. runs, "--format", format]);

        var rows = Report("json").Json().AsArray();

        Assert.Equal(["poor", "fair"], rows[2]!["beats"]!.AsArray().Select(name => (string)name!));
        Assert.Empty(rows[0]!["beats"]!.AsArray());
        var won = rows[2]!["comparisons"]![0]!;
        var lost = rows[0]!["comparisons"]![1]!;
        Assert.Equal(3 * (double)won["p"]!, (double)won["p_holm"]!, 1e-12);
        Assert.Equal(-(double)won["difference_low"]!, (double)lost["difference_high"]!);
        Assert.Contains("best beats fair on 40 images", Report("table").Output);
        Assert.Contains("| best | beats | fair | ", Report("markdown").Output);
        Assert.Contains("best & beats & fair & ", Report("latex").Output);
        Assert.Contains("\"p_holm\":", Report("jsonl").Output);
        Assert.Contains(",beats,p_holm:fair,p_holm:best,p_holm:poor", Report("csv").Output);
        Assert.Contains("best beats fair on 40 images", File.ReadAllText(folder["poor/report.html"]));
    }

    [Fact]
    public void The_corrected_p_decides_the_verdict()
    {
        var comparison = new Comparison("b", new PairedTest(0.1, new(0.01, 0.2), 0.03), 40, OverSplits: false);

        Assert.Equal("beats", comparison.Verdict);
        Assert.Equal("is not shown to differ from", new RunComparison("a", comparison, 0.09).Corrected.Verdict);
    }

    [Fact]
    public void A_run_with_a_negative_SRCC_is_beaten_by_none()
    {
        var test = Rated.Test(noise: 5);

        var comparisons = new ReportComparisons(
        [
            new ReportedRun("right", Result.Of(test), [], []),
            new ReportedRun("turned", Result.Of(test with { HigherScoreIsBetter = false }), [], []),
        ]);

        Assert.Empty(comparisons.All);
        Assert.StartsWith("turned is in no paired test", Assert.Single(comparisons.LeftOut));
    }

    [Fact]
    public void The_worst_misses_are_on_the_right_side_when_lower_is_better_and_need_no_images()
    {
        var test = Rated.Test(noise: 0);
        var images = test.Images.Select((image, at) => image with { Score = at == 30 ? -3 : at == 8 ? -35 : -at });
        test = test with { HigherMosIsBetter = false, Images = [.. images] };
        var thumbnails = new Thumbnails();

        var page = ReportPage.Render([new ReportedRun("run", Result.Of(test), [], [])], thumbnails);

        string First(string side) =>
            Regex.Match(page[page.IndexOf(side, StringComparison.Ordinal)..], @"\d+\.jpg").Value;
        Assert.Equal(("30.jpg", "8.jpg"), (First("scored better"), First("scored worse")));
        Assert.Equal(12, thumbnails.Unreadable.Count);
    }

    [Fact]
    public void A_folder_that_is_no_run_and_a_broken_log_are_named()
    {
        Assert.Contains("is not a run", Assert.Throws<BiqaException>(() => ReportedRun.ReadAll([folder.Root])).Message);

        TestFiles.Write(folder.Root, Rated.Test(noise: 5));
        folder.Write("log.jsonl", "{\"stage\":\"windows\",\"step\":1,\"loss\":0.5}\n{\"stage\":\"win");

        Assert.Contains(
            "log.jsonl, line 2", Assert.Throws<BiqaException>(() => ReportedRun.ReadAll([folder.Root])).Message);
    }

    [Fact]
    public void A_damaged_test_set_gives_figures_or_a_message()
    {
        var test = Rated.Test(noise: 5);
        TestFiles.Write(folder.Root, test with { Images = [.. test.Images.Take(6)] });
        var whole = File.ReadAllText(folder["test.json"]);
        string[] insertions = ["", "null", "null,", "\"", "-", "1e999", "{}", "[]", "\"format\":1,"];
        var refused = 0;

        for (var trial = 0; trial < 300; trial++)
        {
            var random = SeededRandom.For(0, "damage", trial);
            var at = random.Next(whole.Length - 4);
            folder.Write("test.json", whole.Remove(at, random.Next(4)).Insert(at, insertions[random.Next(9)]));
            var error = Record.Exception(() => TestFiles.ReadResult(folder.Root)!.ToJson().ToJsonString());
            Assert.True(error is null or BiqaException, $"trial {trial}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 100, 299);
    }

    private static string[] Values(string page, string attribute) =>
        [.. Regex.Matches(page, attribute + "=\"([^\"]*)\"").Select(match => match.Groups[1].Value)];
}
