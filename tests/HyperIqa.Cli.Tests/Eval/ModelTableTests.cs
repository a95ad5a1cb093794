using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using HyperIqa.Cli.Eval;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Report;
using HyperIqa.Core.Experiments;
using HyperIqa.Evaluation;

namespace HyperIqa.Cli.Tests.Eval;

public sealed class ModelTableTests
{
    private const string Awkward = "a_b|<c>--d";

    [Fact]
    public void Names_stay_text_in_every_format()
    {
        var table = Sample(Awkward);

        // As a row, as a heading, as the baseline and as the data set of a test.
        Assert.Equal(4, Occurrences(Write(table, ResultFormat.Table), Awkward));
        Assert.Equal(4, Occurrences(Write(table, ResultFormat.Markdown), @"a\_b\|\<c\>--d"));
        Assert.Equal(
            4, Occurrences(Write(table, ResultFormat.Latex), @"a\_b\textbar{}\textless{}c\textgreater{}-{}-d"));
        Assert.StartsWith($"{Awkward},{Awkward},,true,all,40,", Write(table, ResultFormat.Csv).Split('\n')[1]);
        Assert.Equal(Awkward, (string)JsonNode.Parse(Write(table, ResultFormat.Json))!["results"]![0]!["model"]!);
        Assert.Equal(4, Write(table, ResultFormat.Jsonl).Count(each => each == '\n'));
    }

    [Fact]
    public void No_name_changes_the_rows_or_the_columns()
    {
        const string Characters = "ab _|<>&\\{}$%#^~[]*`\n\t-";
        var plain = Sample("plain");
        for (var trial = 0; trial < 30; trial++)
        {
            var random = SeededRandom.For(0, "names", trial);
            var table = Sample(string.Concat(Enumerable.Range(0, 12).Select(
                _ => Characters[random.Next(Characters.Length)])));

            Assert.Equal(Structure(plain, ResultFormat.Markdown, "|<"), Structure(table, ResultFormat.Markdown, "|<"));
            Assert.Equal(
                Structure(plain, ResultFormat.Latex, "&$%#_^~"), Structure(table, ResultFormat.Latex, "&$%#_^~"));
        }

        static string Structure(ModelTable table, ResultFormat format, string special) => string.Concat(
            Regex.Replace(Write(table, format), @"\\.", "").Where(each => each == '\n' || special.Contains(each)));
    }

    [Fact]
    public void Text_has_each_set_over_its_columns_and_marks_what_a_model_trained_on()
    {
        var lines = Write(Sample("a-long-set-name"), ResultFormat.Table).Split('\n');

        Assert.Equal(
            [
                "                 a-long-set-name  second",
                "                 40 images        40 images",
                "Model            SRCC    PLCC     SRCC   PLCC",
                "a-long-set-name  1.000†  1.000†   1.000  1.000",
            ],
            lines[..4]);
        Assert.Equal(ResultCells.TrainedNote, lines[5]);
        Assert.Matches("^a-long-set-name +other +worse† ", lines[8]);
        Assert.Matches("^second +other +undecided ", lines[9]);
    }

    private static int Occurrences(string text, string part) => text.Split(part).Length - 1;

    private static string Write(ModelTable table, ResultFormat format)
    {
        using var text = new StringWriter { NewLine = "\n" };
        table.Write(text, format);
        return text.ToString();
    }

    /// <param name="name">Of the baseline, and of the first set, which it trained on.</param>
    private static ModelTable Sample(string name)
    {
        var loss = new Comparison(name, new PairedTest(-0.1, new(-0.2, -0.01), 0.03), 40, OverSplits: false);
        return new ModelTable(
            [name, "other"],
            [Cell(name, name, 0), Cell("other", name, 9), Cell(name, "second", 0), Cell("other", "second", 9)],
            [new("other", loss, 0.03) { SetTitle = name }, new("other", loss, 0.06) { SetTitle = "second" }]);

        static ReportedRun Cell(string model, string set, double noise) => new(
            model, Result.Of(Rated.Test(noise) with { Dataset = set, TrainedOnImages = model == set }, false), [], []);
    }
}
