namespace HyperIqa.Cli.Tests.Predict;

/// <summary>With NIQE lower is better, and a score has no upper limit.</summary>
public sealed class NiqeCommandTests : IDisposable
{
    private static readonly string Worse = Repository.Sample("chelsea.png"), Better = Repository.Sample("coffee.png");

    private readonly TempFolder folder = new();
    private readonly string model;

    public NiqeCommandTests() => model = MadeUpNiqe.Write(folder["niqe.mat"]);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_higher_score_sorts_as_the_worst_and_fails_the_gate()
    {
        var outcome = Biqa.Run(
            "predict", Better, Worse, "--model", model, "--sort", "worst", "--fail-under", "49", "--format", "json");

        Assert.Equal([Worse, Better], outcome.Json(exitCode: 1).AsArray().Select(row => (string?)row!["path"]));
        Assert.Contains($"fail: {Worse}: the score 50.620", outcome.Errors);
        Assert.DoesNotContain($"fail: {Better}", outcome.Errors);
    }

    [Theory]
    [InlineData(45.123456, 1)]
    [InlineData(500.123456, 0)]
    public void A_rise_from_the_baseline_fails_and_a_fall_passes(double before, int exitCode)
    {
        var baseline = folder.Write("old.csv", FormattableString.Invariant($"path,score\n{Better},{before}\n"));

        var outcome = Biqa.Run("predict", Better, "--model", model, "--baseline", baseline, "--max-drop", "1");

        Assert.True(outcome.ExitCode == exitCode, outcome.Errors);
    }

    [Fact]
    public void The_doctor_can_score_with_it()
    {
        var command = Biqa.Command("doctor", "--model", model, "--format", "json");
        command.Environment["BIQA_CACHE"] = folder["cache"];

        Assert.EndsWith("on cpu in fp64", (string?)Biqa.Run(command).Json()["scoring"]);
    }

    [Fact]
    public void It_is_described_and_converted_but_not_exported()
    {
        var facts = Biqa.Run("model", model, "--output", folder["niqe.safetensors"], "--format", "json").Json();
        var scored = Biqa.Run("predict", Better, "--model", folder["niqe.safetensors"], "--format", "jsonl").Json();
        var export = Biqa.Run("export", "--model", model, "--output", folder["niqe.onnx"]);

        Assert.Equal(("niqe", false), ((string?)facts["method"], (bool?)facts["higher_is_better"]));
        Assert.Equal(MadeUpNiqe.Coffee, (double)scored["score"]!, 1e-3);
        Assert.Equal(2, export.ExitCode);
        Assert.Contains("niqe models have no ONNX form", export.Errors);
    }
}
