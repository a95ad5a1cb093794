using System.Text.Json.Nodes;
using HyperIqa.Cli.Eval;
using HyperIqa.Core.Experiments;
using HyperIqa.Evaluation;
using HyperIqa.Scoring;

namespace HyperIqa.Cli.Tests.Eval;

/// <summary>Several models, tables or data sets in one evaluation.</summary>
public sealed class EvalTableTests : IDisposable
{
    private static readonly string[] BothSets = ["--dataset", "x/ratings.csv", "--dataset", "y/other.csv"];

    private readonly TempFolder folder = new();

    /// <summary>Both sets name their images 0.jpg to 29.jpg, and rate them in opposite orders.</summary>
    public EvalTableTests()
    {
        folder.Write(
            "x/ratings.csv", Rated.Table("path,mos,split", 30, at => $"{at}.jpg,{at},{(at < 10 ? "train" : "test")}"));
        folder.Write("y/other.csv", Rated.Table("path,mos", 30, at => $"{at}.jpg,{29 - at}"));
        Scores("exact.csv", mos => mos);
        Scores("noisy.csv", mos => mos + (mos * 7 % 23));
        Scores("low.csv", mos => -mos - (mos * 5 % 3 * 2));
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Each_is_tested_on_each_set_against_the_first_with_Holms_correction()
    {
        string[] tables =
        [
            "--predictions", "noisy.csv", "--higher-score-is-better", "--predictions", "exact.csv",
            "--higher-score-is-better", "--predictions", "low.csv", "--lower-score-is-better",
        ];

        var results = Results([.. tables, .. BothSets, "--subset", "test", "--subset", "all"]);
        var alone = Run(
            "--predictions", "noisy.csv", "--dataset", "x/ratings.csv", "--subset", "test", "--format", "json").Json();

        Assert.Equal(
            [
                "noisy.csv ratings.csv 20", "exact.csv ratings.csv 20", "low.csv ratings.csv 20",
                "noisy.csv other.csv 30", "exact.csv other.csv 30", "low.csv other.csv 30",
            ],
            results.Select(result => $"{result["model"]} {result["dataset"]} {result["count"]}"));
        Assert.All(alone.AsObject(), pair => Assert.True(JsonNode.DeepEquals(pair.Value, results[0][pair.Key])));
        Assert.Null(alone["model"]);
        Assert.All([results[1], results[4]], result => Assert.Equal(1, (double)result["srcc"]!, 1e-12));
        Assert.All([results[2], results[5]], result => Assert.InRange((double)result["srcc"]!, 0.9, 1));
        var tests = results.Select(result => result["comparison"]).OfType<JsonNode>().ToList();
        Assert.Equal(Enumerable.Repeat("noisy.csv", 4), tests.Select(test => (string)test["against"]!));
        Assert.Equal(
            Holm.Adjust([.. tests.Select(test => (double)test["p"]!)]),
            tests.Select(test => (double)test["p_adjusted"]!));
        Assert.InRange(tests.Min(test => (double)test["p_adjusted"]!), 0, 0.001);
    }

    [Fact]
    public void The_rival_is_one_of_the_rows_or_a_new_first_row()
    {
        Assert.Equal(0, Run("--predictions", "exact.csv", "--dataset", "x/ratings.csv", "--out", "saved").ExitCode);
        string[] command = ["--predictions", "noisy.csv", "--predictions", "exact.csv", .. BothSets[..2], "--against"];

        var listed = Results([.. command, "./exact.csv"]);
        var added = Results([.. command, "low.csv", "--against-lower-score-is-better"]);
        var saved = Results([.. command, "saved", "--subset", "test"]);

        Assert.Equal(["exact.csv", null], Rivals(listed));
        Assert.Equal([null, "low.csv", "low.csv"], Rivals(added));
        Assert.Equal([null, "saved", "saved"], Rivals(saved));
        Assert.Equal((20, 0), ((int)saved[0]["count"]!, (double)saved[2]["comparison"]!["srcc_difference"]!));
    }

    [Fact]
    public void Columns_and_directions_are_given_once_for_each()
    {
        folder.Write("all.csv", Rated.Table("path,up,down,a,b", 20, at => $"{at}.jpg,{at},{-at},{at},{at * -2}"));

        var results = Results(
            "--predictions", "all.csv", "--score-column", "a", "--higher-score-is-better",
            "--predictions", "all.csv", "--score-column", "b", "--lower-score-is-better",
            "--dataset", "all.csv", "--mos-column", "down", "--lower-is-better", "--sheet", "-",
            "--dataset", "all.csv", "--mos-column", "up", "--higher-is-better", "--sheet", "-");

        Assert.Equal(
            ["all.csv:a all.csv #1", "all.csv:b all.csv #1", "all.csv:a all.csv #2", "all.csv:b all.csv #2"],
            results.Select(result => $"{result["model"]} {result["dataset"]}"));
        Assert.All(results, result => Assert.Equal(1, (double)result["srcc"]!, 1e-12));
    }

    [Fact]
    public void One_direction_for_two_tables_does_not_let_the_other_lose()
    {
        var outcome = Run(
            "--predictions", "low.csv", "--lower-score-is-better", "--predictions", "exact.csv",
            "--dataset", "x/ratings.csv", "--format", "json");

        Assert.All(outcome.Json(exitCode: 2)["results"]!.AsArray(), result => Assert.Null(result!["comparison"]));
        Assert.Contains("exact.csv on ratings.csv: its SRCC is -1.0000", outcome.Errors);
        Assert.Contains("once for each table", outcome.Errors);
    }

    [Fact]
    public void A_score_for_one_set_never_passes_for_a_namesake_in_another()
    {
        folder.Write("x-only.csv", Rated.Table("path,score", 28, at => $"x/{at}.jpg,{at}"));
        folder.Write("bare.csv", Rated.Table("path,score", 30, at => $"{at}.jpg,{at}"));

        var partial = Run(
            ["--predictions", "exact.csv", "--predictions", "x-only.csv", .. BothSets, "--format=markdown"]);
        var bare = Run(["--predictions", "bare.csv", .. BothSets]);

        Assert.Equal(0, partial.ExitCode);
        Assert.Contains("| x-only.csv | 1.000‡ | 1.000‡ |  |  |", partial.Output);
        Assert.Contains("x-only.csv scores none of the images to test on in other.csv", partial.Errors);
        Assert.Equal((2, ""), (bare.ExitCode, bare.Output));
        Assert.Matches(@"could be any of \S+x.0\.jpg, \S+y.0\.jpg", bare.Errors);
    }

    [Fact]
    public void A_cell_without_figures_costs_no_other()
    {
        Scores("flat.csv", _ => 1);

        var json = Run(["--predictions", "exact.csv", "--predictions", "flat.csv", .. BothSets, "--format", "json"])
            .Json(exitCode: 2);

        Assert.Equal(2, json["results"]!.AsArray().Count);
        Assert.StartsWith("flat.csv on ratings.csv has no figures", (string)json["warnings"]![0]!);
    }

    [Fact]
    public void Models_and_tables_keep_their_order_and_a_model_has_its_scales_direction_and_its_mark()
    {
        Rated.Photos(folder, 6);
        folder.Write("ratings.csv", Rated.Table("path,mos", 6, at => $"{at}.jpg,{at}"));
        folder.Write("first.csv", Rated.Table("path,score", 6, at => $"{at}.jpg,{at}"));
        var model = ModelReader.Read(TinyModel.Path);
        var info = model.Info;
        (model with { Info = info with { TrainedOn = new("ratings.csv") } }).Write(folder["own.safetensors"]);
        (model with { Info = info with { Scale = info.Scale with { HigherIsBetter = !info.Scale.HigherIsBetter } } })
            .Write(folder["turned.safetensors"]);
        string[] command =
        [
            "--predictions", "first.csv", "--model", "own.safetensors", "--model", "turned.safetensors",
            "--dataset", "ratings.csv", "--threads", "1", "--out", "kept",
        ];

        var results = Results(command);
        var again = Run(command);
        var report = Biqa.Run("report", folder["kept/ratings-csv/own-safetensors"], "--format", "markdown");

        Assert.Equal([null, "first.csv", "first.csv"], Rivals(results));
        Assert.Equal([false, true, false], results.Select(result => (bool)result["trained_on_images"]!));
        Assert.NotEqual(0, (double)results[1]["srcc"]!);
        Assert.Equal(-(double)results[1]["srcc"]!, (double)results[2]["srcc"]!, 1e-12);
        var markdown = File.ReadAllLines(folder["kept/table.md"]);
        Assert.Equal([false, true, false], markdown[2..5].Select(line => line.Contains('†')));
        Assert.Contains("| own-safetensors† |", report.Output);
        Assert.Equal(6, TestFiles.Read(folder["kept/ratings-csv/turned-safetensors"]).Images.Count);
        Assert.Equal((2, ""), (again.ExitCode, again.Output));
        Assert.Contains("here already", again.Errors);
    }

    [Fact]
    public void One_result_can_be_written_as_Markdown()
    {
        var outcome = Run(
            "--predictions", "exact.csv", "--against", "noisy.csv", "--dataset", "x/ratings.csv", "--format=markdown");

        Assert.Contains("| exact.csv | 1.000 [1.000, 1.000] | 1.000 |", outcome.Output);
        Assert.Contains("| ratings.csv | exact.csv | better |", outcome.Output);
    }

    [Theory]
    [InlineData("--splits takes one --dataset", "--splits 2")]
    [InlineData("once for each of the 2 data sets", "--predictions a --subset test --subset all --subset all")]
    [InlineData("one for each of the 2 data sets", "--model a --lower-is-better --higher-is-better --lower-is-better")]
    [InlineData("only where there are several tables", "--predictions a --score-column b --score-column c")]
    [InlineData("not both", "--predictions a --lower-score-is-better --higher-score-is-better")]
    [InlineData("Use one of: train, validation, test, all", "--predictions a --subset 2")]
    [InlineData("--subset all for this one", "--predictions a --subset test")]
    [InlineData("a is given twice", "--predictions a --predictions a")]
    [InlineData("any of 2 columns", "--predictions a --predictions a --score-column b --score-column c --against a")]
    [InlineData("none of the 30 images is there", "--model hyperiqa")]
    public void Options_that_do_not_fit_are_refused_before_any_scoring(string cause, string arguments) =>
        Assert.Contains(cause, Refusal.Of(
            new EvalCommand(),
            [.. arguments.Split(' '), "--dataset", folder["x/ratings.csv"], "--dataset", folder["y/other.csv"]]));

    private static IEnumerable<string?> Rivals(JsonNode[] results) =>
        results.Select(result => (string?)result["comparison"]?["against"]);

    private void Scores(string name, Func<int, int> ofMos) => folder.Write(
        name,
        Rated.Table("path,score", 60, at => $"{(at < 30 ? "x" : "y")}/{at % 30}.jpg,{ofMos(at < 30 ? at : 59 - at)}"));

    private JsonNode[] Results(params string[] arguments) =>
        [.. Run([.. arguments, "--format", "json"]).Json()["results"]!.AsArray().OfType<JsonNode>()];

    private Outcome Run(params string[] arguments)
    {
        var command = Biqa.Command(["eval", .. arguments]);
        command.WorkingDirectory = folder.Root;
        return Biqa.Run(command);
    }
}
