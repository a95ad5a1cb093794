using Google.Protobuf;
using HyperIqa.Core.Backbones.Vit;
using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.Onnx;
using Microsoft.ML.OnnxRuntime;
using static HyperIqa.Core.Tests.Methods.Kernel.TinyKernel;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Core.Tests.Methods.Kernel;

/// <summary>ONNX Runtime, TorchSharp and the exported graph, on one int8 transformer.</summary>
public sealed class KernelEngineTests
{
    /// <summary>Of 100. A float's last bit can flip a rounding to bytes, so the engines differ a little.</summary>
    private const double Points = 0.25;

    /// <summary>Features are of tokens with a deviation of 1.</summary>
    private const double FeatureDistance = 0.005;

    private static readonly Dictionary<string, (int Width, int Height)> Sizes = new()
    {
        ["normal"] = (256, 192),
        ["portrait"] = (201, 299),
        ["small, which is trimmed"] = (91, 70),
        ["under a patch"] = (7, 5),
        ["a strip under a patch"] = (200, 9),
        ["large, in boxes of 4"] = (1201, 903),
        ["large, in boxes of 8"] = (1801, 1795),
        ["a panorama in a few tiles"] = (900, 150),
        ["a panorama of which tiles are sampled"] = (6000, 130),
        ["an upright panorama"] = (100, 3000),
    };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void All_three_give_the_same_scores_at_any_size(bool fast)
    {
        using var inRuntime = new Scorer(Model, TinyModel.Cpu, new ScoringOptions { Fast = fast });
        using var inLibtorch = new Scorer(Model, TinyModel.Cpu, new ScoringOptions { Fast = fast, InLibtorch = true });
        using var exported = Open(Export(fast));

        Assert.NotEqual(inRuntime.Precision, inLibtorch.Precision);
        Assert.All(Sizes, size =>
        {
            var image = Photo(size.Value.Width, size.Value.Height);
            var expected = inRuntime.Score(image).Score;
            Assert.Equal(expected, inLibtorch.Score(image).Score, Points);
            Assert.Equal(expected, Assert.Single(Run(exported, image)), Points);
        });
    }

    /// <summary>A score says little of an image that is far from all the centres, so the features count too.</summary>
    [Theory]
    [InlineData(false, 64, 0)]
    [InlineData(false, 64, 1080)]
    [InlineData(true, 36, 240)]
    [InlineData(false, 13, 0)]
    public void All_three_give_the_same_features_at_any_size(bool fast, int tokens, int screen)
    {
        var detail = screen > 0 ? new DetailView(48, screen) : null;
        var weights = Form(Model, fast).Weights;
        using var inRuntime = new OnnxVit(weights);
        using var inLibtorch = new TorchVit(weights, TinyModel.Cpu.Device);
        using var exported = Open(ExportFeatures(weights, tokens, detail));
        float[] Features(IVitEngine engine, RgbImage image)
        {
            var extractor = new VitFeatures(engine, new TokenGrid(tokens), detail);
            return extractor.Extract(SizedImage.Of(image, extractor.Reading(new ImageReadOptions())));
        }

        Assert.All(Sizes, size =>
        {
            var image = Photo(size.Value.Width, size.Value.Height);
            var expected = Features(inRuntime, image);
            Assert.InRange(Distance(expected, Features(inLibtorch, image)), 0, FeatureDistance);
            Assert.InRange(Distance(expected, Run(exported, image)), 0, FeatureDistance);
        });
    }

    [Theory]
    [InlineData(false, 256, 192)]
    [InlineData(true, 900, 150)]
    public void The_exported_graph_scores_each_image_of_a_batch_on_its_own(bool fast, int width, int height)
    {
        using var scorer = new Scorer(Model, TinyModel.Cpu, new ScoringOptions { Fast = fast });
        using var exported = Open(Export(fast));
        RgbImage[] images = [Photo(width, height), Resampler.Resize(Photo(9, 7, "chelsea.png"), width, height)];

        var scores = Run(exported, images);

        Assert.Equal(2, scores.Length);
        Assert.All(scores, (score, index) => Assert.Equal(scorer.Score(images[index]).Score, score, Points));
        Assert.NotEqual(scores[0], scores[1], 4 * Points);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_exported_graph_has_standard_operators_alone_and_goes_from_bytes_to_scores(bool fast)
    {
        var bytes = Export(fast);
        var model = Onnx.ModelProto.Parser.ParseFrom(bytes);
        using var session = Open(bytes);

        Assert.Equal("", Assert.Single(model.OpsetImport).Domain);
        Assert.All(model.Graph.Node, node => Assert.Equal("", node.Domain));
        Assert.All(model.Graph.Initializer, tensor => Assert.Empty(tensor.ExternalData));
        var (input, output) = (Assert.Single(session.InputMetadata), Assert.Single(session.OutputMetadata));
        Assert.Equal(("image", typeof(byte)), (input.Key, input.Value.ElementType));
        Assert.Equal([-1, -1, -1, 3], input.Value.Dimensions);
        Assert.Equal(("score", typeof(float)), (output.Key, output.Value.ElementType));
        Assert.Equal([-1], output.Value.Dimensions);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_number_of_threads_changes_no_bit_of_a_score(bool inLibtorch)
    {
        // Enough tokens that the runtime shares a product among its threads.
        var architecture = Model.Info.Architecture.DeepClone().AsObject();
        architecture["tokens"] = 400;
        var model = Model with { Info = Model.Info with { Architecture = architecture } };
        var image = Photo(1000, 300);
        double Score(int threads)
        {
            var options = new ScoringOptions { InLibtorch = inLibtorch };
            using var scorer = new Scorer(model, new ComputeOptions("cpu", Threads: threads), options);
            return scorer.Score(image).Score;
        }

        Assert.Equal(Score(threads: 1), Score(threads: 2));
        Assert.Equal(Score(threads: 1), Score(threads: 5));
    }

    private static byte[] Export(bool fast)
    {
        using var folder = new TempFolder();
        OnnxExport.Write(Model, folder["model.onnx"], fast);
        return File.ReadAllBytes(folder["model.onnx"]);
    }

    private static byte[] ExportFeatures(VitWeights weights, int tokens, DetailView? detail)
    {
        var graph = new OnnxGraph("features");
        var images = graph.Input(ExportedModel.Input, DataType.Uint8, "batch", "height", "width", 3);
        var features = new ExportedVitFeatures(graph, weights, tokens, detail).Of(images);
        graph.Output("features", features, DataType.Float, "batch", "features");
        return graph.ToModel().ToByteArray();
    }

    private static InferenceSession Open(byte[] model)
    {
        OnnxSession.Start();
        using var options = new SessionOptions
        {
            IntraOpNumThreads = 1,
            LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL,
        };
        return new InferenceSession(model, options);
    }

    private static float[] Run(InferenceSession session, params RgbImage[] images)
    {
        byte[] pixels = [];
        foreach (var image in images)
            pixels = [.. pixels, .. image.Pixels];
        using var input = OrtValue.CreateTensorValueFromMemory(
            pixels, [images.Length, images[0].Height, images[0].Width, 3]);
        using var options = new RunOptions();
        using var outputs = session.Run(options, [ExportedModel.Input], [input], session.OutputNames);
        return outputs[0].GetTensorDataAsSpan<float>().ToArray();
    }
}
