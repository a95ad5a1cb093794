using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Methods.Kernel;

/// <summary>Models of the kernel method. They score in ONNX Runtime unless a GPU is asked for by name.</summary>
internal sealed class KernelKind : IModelKind
{
    public void Check(ModelFile model) => KernelArchitecture.Check(model);

    public ModelTraits Describe(ModelFile model)
    {
        var architecture = KernelArchitecture.Of(model);
        return new(architecture.KnowsFaults ? FaultOutputs.KernelCount : 0, HasFastForm: architecture.Fast is not null);
    }

    public string DescribeOptions(ModelInfo info, ScoringOptions options) =>
        (options.NativeSize ? "native size" : options.ShortSide is { } side ? $"size {side}" : "its own size")
        + (options.Fast ? ", fast" : "");

    public IImageScorer Open(ModelFile model, ComputeOptions compute, ScoringOptions options)
    {
        var architecture = KernelArchitecture.Of(model);
        var form = options.Fast ? architecture.Fast! : architecture.Full;
        var weights = architecture.BackboneOf(model).Cut(form.Blocks);
        var backbone = Engines.Demanded(compute, options) is { } torch
            ? torch.OpenTransformer(weights, compute, options)
            : RunningTransformer.InOnnxRuntime(weights, compute.ThreadCount);
        return new KernelScorer(model, form, backbone, compute, options);
    }

    public ExportedModel Export(ModelFile model, bool fast)
    {
        var architecture = KernelArchitecture.Of(model);
        var form = fast ? architecture.Fast! : architecture.Full;
        var graph = new OnnxGraph(model.Info.Method);
        var images = graph.Input(ExportedModel.Input, DataType.Uint8, "batch", "height", "width", 3);
        var weights = architecture.BackboneOf(model).Cut(form.Blocks);
        var features = new ExportedVitFeatures(graph, weights, form.Tokens, form.Detail).Of(images);
        var output = KernelHeads.Export(model, form, architecture.KnowsFaults, features, images);
        graph.Output(ExportedModel.Output, ExportedModel.Scale(output, model.Info.Scale), DataType.Float, "batch");
        return new ExportedModel(
            graph,
            $"Pass RGB bytes as \"{ExportedModel.Input}\", [batch, height, width, 3], at their own size. The graph "
            + "shrinks them itself.");
    }
}
