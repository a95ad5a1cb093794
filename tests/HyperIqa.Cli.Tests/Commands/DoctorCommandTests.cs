using System.Text.Json.Nodes;

namespace HyperIqa.Cli.Tests.Commands;

public sealed class DoctorCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_sound_installation_is_reported_with_a_warning_for_a_damaged_backbone()
    {
        folder.Write("resnet18.a1_in1k.safetensors", "cut short");
        var command = Biqa.Command(
            "doctor", "--model", TinyModel.Path, "--device", "cpu", "--precision", "fp32", "--format", "json");
        command.Environment["BIQA_CACHE"] = folder.Root;

        var outcome = Biqa.Run(command);

        var facts = JsonNode.Parse(outcome.Output)!;
        Assert.Equal(0, outcome.ExitCode);
        Assert.Equal(("cpu", "fp32"), ((string?)facts["device"], (string?)facts["precision"]));
        Assert.Equal((folder.Root, true), ((string?)facts["cache"], (bool)facts["cache_writable"]!));
        Assert.StartsWith("works", (string?)facts["scoring"]);
        Assert.Contains("resnet18.a1_in1k.safetensors is damaged", outcome.Errors);
        Assert.Single(Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void Every_fault_is_reported_with_its_remedy()
    {
        var command = Biqa.Command("doctor", "--model", folder["missing"], "--format", "json");
        command.Environment["BIQA_LIBTORCH"] = folder.Root;
        command.Environment["BIQA_CACHE"] = Path.Combine(folder.Write("file", ""), "cache");

        var outcome = Biqa.Run(command);

        var facts = JsonNode.Parse(outcome.Output)!;
        Assert.Equal(2, outcome.ExitCode);
        Assert.Equal(("failed", "failed"), ((string?)facts["backend"], (string?)facts["model"]));
        Assert.Equal(2, facts["errors"]!.AsArray().Count);
        Assert.Contains("or unset it", outcome.Errors);
        Assert.Contains("set BIQA_CACHE", outcome.Errors);
    }
}
