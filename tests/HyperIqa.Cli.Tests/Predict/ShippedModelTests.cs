using System.Text.RegularExpressions;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Tests.Predict;

/// <summary>The two shipped models, and the files that name the earlier of them.</summary>
public sealed class ShippedModelTests : IDisposable
{
    private const string HyperIqaScore = "25.4179";

    private readonly TempFolder folder = new();

    public ShippedModelTests()
    {
        File.Copy(Repository.Sample("clock.png"), folder["clock.png"]);
        File.Copy(Repository.Sample("coffee.png"), folder["coffee.png"]);
        folder.Write("old.csv", "path,score,error\nclock.png,25.417900,\n");
        folder.Write(".old.csv.biqa", $"model {ShippedModels.HyperIqaHash} at size 512, windows sampling, in int8\n");
    }

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_baseline_of_another_model_stops_the_gate_and_both_ways_on_work()
    {
        File.Move(folder["clock.png"], folder["it's.png"]);
        folder.Write("old.csv", $"path,score,error\nit's.png,{HyperIqaScore},\n");
        string[] gate = ["it's.png", "--exclude", "*.gif", "--baseline", "old.csv", "--max-drop", "0"];

        var refused = Run([.. gate, "--fast"]);

        Assert.Equal((2, ""), (refused.ExitCode, refused.Output));
        Assert.Contains("pass --model hyperiqa", refused.Errors);
        Assert.Contains(
            @"biqa predict 'it'\''s.png' --exclude '*.gif' --fast --explain --output old.csv", refused.Errors);
        Assert.Equal(0, Run([.. gate, "--model", "hyperiqa"]).ExitCode);
        Assert.Equal(0, Run("it's.png", "--fast", "--explain", "--output", "old.csv").ExitCode);
        Assert.Equal(0, Run([.. gate, "--fast"]).ExitCode);
    }

    [Fact]
    public void A_score_file_of_another_model_is_not_resumed_and_stays_as_it_is()
    {
        var before = File.ReadAllText(folder["old.csv"]);

        var outcome = Run("coffee.png", "--output", "old.csv", "--resume", "--format", "csv");

        Assert.Equal((2, before), (outcome.ExitCode, File.ReadAllText(folder["old.csv"])));
        Assert.Contains("--model hyperiqa", outcome.Errors);
    }

    [Fact]
    public void A_file_wins_over_a_models_name_but_never_stands_in_for_the_default()
    {
        var builtin = (double)Run("clock.png").Json()[0]!["score"]!;
        File.Copy(SavedModel.Unpack(folder, "hyperiqa", format: 2), folder["builtin"]);

        Assert.Equal(10.442845, (double)Run("clock.png", "--model", "builtin").Json()[0]!["score"]!, 0.001);
        Assert.Equal(builtin, (double)Run("clock.png").Json()[0]!["score"]!);
    }

    [Fact]
    public void HyperIqa_fails_any_fault_that_it_knows_and_refuses_one_that_it_does_not()
    {
        var any = Run("clock.png", "--model", "hyperiqa", "--fail-on", "any");
        var unknown = Run("clock.png", "--model", "hyperiqa", "--fail-on", "corrupted");

        Assert.Equal((1, 2), (any.ExitCode, unknown.ExitCode));
        Assert.Contains("does not know the fault corrupted", unknown.Errors);
    }

    [Theory]
    [InlineData("int8", 1)]
    [InlineData("int8 in libtorch on cuda", 0)]
    public void A_baseline_from_another_kind_of_processor_may_be_a_point_higher(string arithmetic, int exitCode)
    {
        Run("clock.png", "--output", "new.json");
        var score = (double)Run("clock.png").Json()[0]!["score"]!;
        var record = File.ReadAllText(folder[".new.json.biqa"]);
        folder.Write("new.json", FormattableString.Invariant($"[{{\"path\":\"clock.png\",\"score\":{score + 1}}}]"));
        if (arithmetic != "int8")
            folder.Write(".new.json.biqa", Regex.Replace(record, "int8[^\"]*", arithmetic));

        Assert.Equal(exitCode, Run("clock.png", "--baseline", "new.json", "--max-drop", "0").ExitCode);
    }

    private Outcome Run(params string[] arguments)
    {
        string[] format = arguments.Contains("--format") ? [] : ["--format", "json"];
        var command = Biqa.Command(["predict", .. arguments, .. format]);
        command.WorkingDirectory = folder.Root;
        return Biqa.Run(command);
    }
}
