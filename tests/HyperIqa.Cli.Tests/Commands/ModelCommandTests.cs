using System.Text.Json.Nodes;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Tests.Commands;

public sealed class ModelCommandTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_model_is_described_without_libtorch()
    {
        var outcome = RunWithoutLibtorch("model", TinyModel.Path, "--format", "json");

        var facts = JsonNode.Parse(outcome.Output)!;
        Assert.Equal(0, outcome.ExitCode);
        Assert.Equal(("hyperiqa", "resnet18"), ((string?)facts["method"], (string?)facts["backbone"]));
        Assert.Equal(("windows", 256), ((string?)facts["sampling"], (int)facts["short_side"]!));
    }

    [Fact]
    public void Other_weights_are_described_but_not_converted()
    {
        var path = Repository.Fixture("pytorch/stream-cuda.pkl");

        var described = Biqa.Run("model", path);
        var converted = Biqa.Run("model", path, "--output", folder["model.safetensors"]);

        Assert.Matches(@"container +pytorch-stream\r?\n(.*\n)*is_model +false", described.Output);
        Assert.Equal(2, converted.ExitCode);
        Assert.Contains("not a model", converted.Errors);
        Assert.Empty(Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void A_converted_checkpoint_keeps_its_preprocessing()
    {
        var zeros = new HyperArchitecture(ResNetLayout.ResNet50).Shapes().ToDictionary(
            pair => $"module.{pair.Key}",
            pair => new StoredTensor(ElementType.F16, pair.Value, new byte[2 * StoredTensor.CountOf(pair.Value)]));
        Safetensors.Write(folder["theirs"], new TensorFile(zeros, new Dictionary<string, string>()));

        var outcome = Biqa.Run("model", folder["theirs"], "--output", folder["ours.safetensors"]);

        Assert.Equal(0, outcome.ExitCode);
        var steps = ModelReader.Read(folder["ours.safetensors"]).Info.Preprocessing;
        Assert.Equal(new Preprocessing(Sampling.Crops, Width: 384, Height: 512), steps);
    }

    [Fact]
    public void Export_writes_onnx_without_libtorch_and_says_how_to_call_it()
    {
        folder.Write("a.onnx", "an earlier export");

        var outcome = RunWithoutLibtorch("export", "--model", TinyModel.Path, "--output", folder["a.onnx"]);

        Assert.Equal(0, outcome.ExitCode);
        Assert.Contains("short side of 256", outcome.Errors);
        var onnx = Onnx.ModelProto.Parser.ParseFrom(File.ReadAllBytes(folder["a.onnx"]));
        Assert.Equal(("image", "score"), (onnx.Graph.Input.Single().Name, onnx.Graph.Output.Single().Name));
    }

    [Theory]
    [InlineData("model")]
    [InlineData("export")]
    public void Weights_are_never_overwritten(string command)
    {
        File.Copy(Repository.Fixture("pytorch/zip.pth"), folder["kept"]);

        var outcome = Biqa.Run(command, "--output", folder["kept"]);

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("already holds weights", outcome.Errors);
        Assert.Equal(File.ReadAllBytes(Repository.Fixture("pytorch/zip.pth")), File.ReadAllBytes(folder["kept"]));
    }

    private Outcome RunWithoutLibtorch(params string[] arguments)
    {
        var command = Biqa.Command(arguments);
        command.Environment["BIQA_LIBTORCH"] = folder.Root;
        return Biqa.Run(command);
    }
}
