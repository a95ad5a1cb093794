using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Methods.Hyper;

/// <summary>HyperIQA models. On the CPU they score in ONNX Runtime.</summary>
internal sealed class HyperKind : IModelKind
{
    private const int Patch = HyperArchitecture.PatchSize;

    public void Check(ModelFile model) => HyperArchitecture.Check(model);

    public ModelTraits Describe(ModelFile model) =>
        new(FaultCount: HyperArchitecture.Of(model).Faults is null ? 0 : FaultOutputs.HyperIqaCount);

    public IImageScorer Open(ModelFile model, ComputeOptions compute, ScoringOptions options)
    {
        var architecture = HyperArchitecture.Of(model);
        var isInt8 = architecture.Int8;
        if ((Engines.Demanded(compute, options) ?? (isInt8 ? null : FasterInFloats(compute))) is { } torch)
            return torch.KindOf(model).Open(model, compute, options);
        var network = new OnnxNetwork(model, new OnnxBackbone(architecture.BackboneOf(model), architecture.Pooling));
        var engine = new Engine("cpu", isInt8 ? "int8" : "fp32", compute.ThreadCount, network.UseThreads);
        return new PatchScorer(model, Describe(model), network, engine, compute, options);
    }

    public ExportedModel Export(ModelFile model, bool fast)
    {
        var graph = new OnnxGraph(model.Info.Method);
        var anySize = model.Info.Preprocessing.Sampling == Sampling.Windows;
        object[] size = anySize ? ["height", "width"] : [Patch, Patch];
        var images = graph.Input(ExportedModel.Input, DataType.Uint8, ["batch", .. size, 3]);
        var pixels = images.Transpose(0, 3, 1, 2);
        if (anySize)
            pixels = OnnxWindows.CutTiles(pixels);
        var windows = anySize ? OnnxWindows.EvenlySpaced(pixels) : null;
        var output = MeanOfEachImage(new ExportedNetwork(model, pixels, windows).Score(), images);
        graph.Output(ExportedModel.Output, ExportedModel.Scale(output, model.Info.Scale), DataType.Float, "batch");
        return new ExportedModel(graph, Usage(model.Info.Preprocessing));
    }

    private static ITorchEngine? FasterInFloats(ComputeOptions compute) =>
        (compute.Precision == Precision.Bf16 && Engines.Torch is { IsInstalled: true })
        || (compute.DeviceName == "auto" && Engines.Torch is { HasCuda: true })
            ? Engines.Torch
            : null;

    private static OnnxValue MeanOfEachImage(OnnxValue patches, OnnxValue images) => patches
        .Apply("Reshape", images.Size(0).Unsqueeze(0).Concat(0, images.Graph.Vector(-1)))
        .ApplyWith("ReduceMean", ("axes", new long[] { 1 }), ("keepdims", 0));

    /// <summary>The graph neither decodes nor resizes.</summary>
    private static string Usage(Preprocessing steps)
    {
        const string input = ExportedModel.Input;
        var resize = steps switch
        {
            { Width: { } width, Height: { } height } => $"Resize each image to {width} wide and {height} high. ",
            { ShortSide: { } side } => $"Shrink each larger image to a short side of {side}. ",
            _ => "",
        };
        return resize + (steps.Sampling == Sampling.Windows
            ? $"Pass RGB bytes as \"{input}\", [batch, height, width, 3], with sides of {Patch} or more."
            : $"Pass patches of it as \"{input}\", RGB bytes [batch, {Patch}, {Patch}, 3], and average their scores.");
    }
}
