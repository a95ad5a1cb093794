using HyperIqa.Core.Experiments;
using HyperIqa.Scoring;

namespace HyperIqa.Cli.Tests.Eval;

public sealed class EvalCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Predictions_are_judged_without_images_and_a_run_is_never_overwritten()
    {
        var table = Repository.Fixture("statistics/sigmoid.csv");
        string[] command = ["eval", "--predictions", table, "--dataset", table, "--out", folder["run"]];

        var json = Biqa.Run([.. command, "--format", "json"]).Json();
        var again = Biqa.Run(command);

        Assert.Equal(200, (int)json["count"]!);
        Assert.Equal(0.979193, (double)json["srcc"]!, 1e-5);
        Assert.Equal(0.873568, (double)json["krcc"]!, 1e-5);
        Assert.Equal(0.960292, (double)json["plcc_raw"]!, 1e-5);
        Assert.Equal(0.981565, (double)json["plcc"]!, 1e-3);
        Assert.Equal(4.886122, (double)json["rmse"]!, 1e-3);
        Assert.InRange(0.979193, (double)json["srcc_low"]!, (double)json["srcc_high"]!);
        Assert.Equal(json.ToJsonString(), TestFiles.ReadResult(folder["run"])!.ToJson().ToJsonString());
        Assert.Equal(2, again.ExitCode);
        Assert.Contains("here already", again.Errors);
    }

    [Theory]
    [InlineData("zero-for-unrated.csv", "0")]
    [InlineData("many-99.csv", "99")]
    [InlineData("rater-minus-one.csv", "-1")]
    public void A_code_for_not_rated_gives_no_figures_until_it_is_named(string table, string code)
    {
        string[] command =
            ["eval", "--predictions", Repository.Fixture("unrated/scores.csv"), "--no-intervals", "--format", "json"];

        var stopped = Biqa.Run([.. command, "--dataset", Repository.Fixture($"unrated/{table}")]);
        var named = Biqa.Run([.. command, "--dataset", Repository.Fixture($"unrated/{table}"), "--unrated", code]);

        Assert.Equal((2, ""), (stopped.ExitCode, stopped.Output));
        Assert.Contains($"--unrated {code} ", stopped.Errors);
        Assert.InRange((double)named.Json()["srcc"]!, 0.9, 0.98);
    }

    [Fact]
    public void A_table_with_no_code_needs_no_flag()
    {
        var outcome = Biqa.Run(
            "eval", "--predictions", Repository.Fixture("unrated/scores.csv"), "--no-intervals", "--format", "json",
            "--dataset", Repository.Fixture("unrated/clean.csv"));

        Assert.Equal(0.966, (double)outcome.Json()["srcc"]!, 5e-4);
    }

    [Fact]
    public void Scores_are_matched_by_name_within_the_subset_and_gaps_are_told()
    {
        var ratings = folder.Write(
            "ratings.csv", Rated.Table("path,dmos,split", 20, at => $"{at}.jpg,{at},{(at < 8 ? "train" : "test")}"));
        var scores = folder.Write("scores.csv", Rated.Table("file,score", 19, at => $"photos/{18 - at}.jpg,{-at}"));
        var rival = folder.Write("rival.csv", Rated.Table("file,score", 20, at => $"{at}.jpg,{at * 7 % 20}"));

        var outcome = Biqa.Run(
            "eval", "--predictions", scores, "--lower-score-is-better", "--dataset", ratings, "--subset", "test",
            "--against", rival, "--against-higher-score-is-better", "--format", "jsonl");

        var json = outcome.Json();
        Assert.Equal((11, 1), ((int)json["count"]!, (int)json["unscored"]!));
        Assert.Equal(1, (double)json["srcc"]!, 1e-12);
        Assert.Contains("has no score for 1 of 12 images, which the figures leave out: 19.jpg", outcome.Errors);
        Assert.Equal(11, (int)json["comparison"]!["pairs"]!);
        Assert.InRange((double)json["comparison"]!["p"]!, 0, 0.05);
    }

    [Fact]
    public void A_file_never_beats_itself_for_want_of_a_direction()
    {
        var ratings = folder.Write("ratings.csv", Rated.Table("path,mos", 20, at => $"{at}.jpg,{at}"));
        var low = folder.Write("low.csv", Rated.Table("path,score", 20, at => $"{at}.jpg,{(at % 3) - at}"));
        string[] test = ["eval", "--dataset", ratings, "--predictions", low, "--no-intervals"];
        Assert.Equal(0, Biqa.Run([.. test, "--out", folder["unturned"]]).ExitCode);

        foreach (var rival in new[] { low, folder["unturned"] })
        {
            var unsaid = Biqa.Run([.. test, "--lower-score-is-better", "--against", rival]);
            var said = Biqa.Run(
                [.. test, "--lower-score-is-better", "--against", rival, "--against-lower-score-is-better"]);

            Assert.Equal((2, ""), (unsaid.ExitCode, unsaid.Output));
            Assert.Contains("--against-lower-score-is-better", unsaid.Errors);
            Assert.Contains($"is not shown to differ from {rival} on 20 images: SRCC 0.0000", said.Output);
        }
    }

    [Fact]
    public void Predictions_with_a_negative_SRCC_lose_only_once_their_direction_is_given()
    {
        var table = folder.Write("all.csv", Rated.Table("path,mos,down,up", 20, at => $"{at}.jpg,{at},{-at},{at}"));
        string[] test =
            ["eval", "--dataset", table, "--predictions", table, "--score-column", "down", "--against", table];

        var unnamed = Biqa.Run(test);
        var unsaid = Biqa.Run([.. test, "--against-score-column", "up"]);
        var said = Biqa.Run([.. test, "--against-score-column", "up", "--higher-score-is-better"]);

        Assert.Contains("with --against-score-column NAME", unnamed.Errors);
        Assert.Equal(2, unsaid.ExitCode);
        Assert.DoesNotContain("loses to", unsaid.Output);
        Assert.Contains("with --lower-score-is-better or --higher-score-is-better", unsaid.Errors);
        Assert.Contains("loses to", said.Output);
    }

    [Fact]
    public void Predictions_without_a_data_set_ask_for_one()
    {
        var scores = folder.Write("a.csv", Rated.Table("path,score", 5, at => $"{at}.jpg,{at}"));
        var command = Biqa.Command("eval", "--predictions", scores, "--against", scores);
        command.WorkingDirectory = folder.Root;
        command.Environment.Remove("BIQA_DATA");

        var outcome = Biqa.Run(command);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("with --dataset", outcome.Errors);
        Assert.DoesNotContain("koniq", outcome.Errors, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void A_model_is_tested_past_an_unreadable_image_and_warned_of_its_own_training_set()
    {
        Rated.Photos(folder, 5);
        folder.Write("5.jpg", "not an image");
        var ratings = folder.Write("ratings.csv", Rated.Table("path,mos", 6, at => $"{at}.jpg,{at}"));
        var model = ModelReader.Read(TinyModel.Path);
        (model with { Info = model.Info with { TrainedOn = new("ratings.csv") } }).Write(folder["own.safetensors"]);

        var outcome = Biqa.Run(
            "eval", "--model", folder["own.safetensors"], "--dataset", ratings, "--out", folder["run"],
            "--format", "json", "--threads", "1");

        var json = outcome.Json(exitCode: 3);
        Assert.Equal((5, 1), ((int)json["count"]!, (int)json["unscored"]!));
        Assert.Contains("was trained on ratings.csv", outcome.Errors);
        Assert.Contains("could not be scored: 5.jpg", outcome.Errors);
        Assert.All(TestFiles.Read(folder["run"]).Images, image => Assert.Equal(3, image.Weights!.Length));
    }

    [Fact]
    public void What_needs_no_tensor_works_where_libtorch_cannot_be_loaded()
    {
        Rated.Photos(folder, 5);
        var ratings = folder.Write("ratings.csv", Rated.Table("path,mos", 5, at => $"{at}.jpg,{at}"));
        var scores = folder.Write("scores.csv", Rated.Table("path,score", 5, at => $"{at}.jpg,{at * 2 % 5}"));
        File.Copy(TinyModel.Path, folder["trained/model.safetensors"]);
        Outcome Run(params string[] arguments)
        {
            var command = Biqa.Command(arguments);
            command.WorkingDirectory = folder.Root;
            command.Environment["BIQA_LIBTORCH"] = folder.Root;
            return Biqa.Run(command);
        }

        // With --device auto, a float model would look in that folder for CUDA.
        string[] test = ["eval", "--model", "trained", "--device", "cpu", "--against", scores];
        Outcome[] outcomes =
        [
            Run("dataset", ratings),
            Run([.. test, "--dataset", ratings, "--out", "run"]),
            Run("report", "run"),
            Run("gmad", "trained", scores, "--device", "cpu"),
        ];

        Assert.All(outcomes, outcome => Assert.True(outcome.ExitCode == 0, outcome.Errors));
        Assert.Contains("BIQA_LIBTORCH", Run("train", "--dataset", ratings).Errors);
    }

    [Theory]
    [InlineData("say what to evaluate")]
    [InlineData("--splits 10 --model brisque", "--model", "brisque")]
    [InlineData("cannot write a .pdf file", "--model", "builtin", "--plot", "plot.pdf")]
    [InlineData("there are 3 splits", "--splits", "3", "--split", "4")]
    [InlineData("or official", "--splits", "0")]
    [InlineData("are for --splits", "--model", "builtin", "--recipe", "quick")]
    public void Flags_that_do_not_fit_together_are_refused(string cause, params string[] arguments)
    {
        var outcome = Biqa.Run(["eval", .. arguments]);

        Assert.Equal((2, ""), (outcome.ExitCode, outcome.Output));
        Assert.Contains(cause, outcome.Errors);
    }
}
