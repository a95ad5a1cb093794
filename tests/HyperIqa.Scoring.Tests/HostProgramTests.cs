using System.Text.Json.Nodes;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;
using Microsoft.ML.OnnxRuntime;

namespace HyperIqa.Scoring.Tests;

/// <summary>What the library shares with the program that it is in.</summary>
public sealed class HostProgramTests
{
    [Fact]
    public void The_program_does_not_compile_against_our_Magick_NET()
    {
        var assets = Path.Combine(Repository.Root, "tests", "HyperIqa.Scoring.Tests", "obj", "project.assets.json");
        var packages = JsonNode.Parse(File.ReadAllText(assets))!["targets"]!.AsObject().First().Value!.AsObject();

        var magick = packages.Where(package => package.Key.StartsWith("Magick.NET", StringComparison.Ordinal)).ToList();

        Assert.Equal(2, magick.Count);
        Assert.All(magick, package => Assert.DoesNotContain(".dll", $"{package.Value!["compile"]}"));
        Assert.All(magick, package => Assert.Contains(".dll", $"{package.Value!["runtime"]}"));
    }

    [Fact]
    public void The_programs_own_sessions_keep_ONNX_Runtimes_usual_log_level()
    {
        OnnxSession.Start();

        Assert.Equal(OrtLoggingLevel.ORT_LOGGING_LEVEL_WARNING, OrtEnv.Instance().EnvLogLevel);
    }

    [Fact]
    public void A_shared_constant_is_not_copied_into_the_graph_and_its_location_exists_as_later_runtimes_demand()
    {
        var graph = new OnnxGraph("shared");

        graph.Shared(new StoredTensor(ElementType.I8, [4], new byte[4]), "weight");

        var constant = Assert.Single(graph.ToModel().Graph.Initializer);
        Assert.Empty(constant.RawData);
        Assert.True(Path.Exists(Path.Combine(AppContext.BaseDirectory, Assert.Single(constant.ExternalData).Value)));
    }

    [Fact]
    public void A_graph_that_the_runtime_refuses_is_explained_with_its_version()
    {
        using var session = new OnnxSession(() =>
        {
            var graph = new OnnxGraph("unknown");
            var output = graph.RuntimeNode("NoSuchOperator", [graph.Scalar(1.0)]);
            graph.Output("output", output, global::Onnx.TensorProto.Types.DataType.Float);
            return graph;
        });

        var error = Assert.Throws<BiqaException>(() => session.Load(threads: 1));

        Assert.Equal(ErrorKind.DeviceUnavailable, error.Kind);
        Assert.StartsWith($"ONNX Runtime {OnnxSession.Start()} ", error.Message);
    }
}
