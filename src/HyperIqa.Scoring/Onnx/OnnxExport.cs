using System.Text.Json;
using Google.Protobuf;
using HyperIqa.Data.Files;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;
using Onnx;

namespace HyperIqa.Scoring.Onnx;

/// <summary>Writes a model as an ONNX graph from RGB bytes to scores. It needs no libtorch.</summary>
internal static class OnnxExport
{
    /// <summary>uint8 [batch, height, width, 3]</summary>
    public const string Input = "image";

    /// <summary>float32 [batch]</summary>
    public const string Output = "score";

    public static void Write(ModelFile model, string path)
    {
        var onnx = Build(model);
        AtomicFile.Write(path, onnx.WriteTo);
    }

    /// <summary>What the caller must do to an image, since the graph neither decodes nor resizes.</summary>
    public static string Usage(ModelInfo info)
    {
        const int patch = HyperArchitecture.PatchSize;
        var resize = info.Preprocessing switch
        {
            { Width: { } width, Height: { } height } => $"Resize each image to {width} wide and {height} high. ",
            { ShortSide: { } side } => $"Shrink each larger image to a short side of {side}. ",
            _ => "",
        };
        return resize + (info.Preprocessing.Sampling == Sampling.Windows
            ? $"Pass RGB bytes as \"{Input}\", [batch, height, width, 3], with sides of {patch} or more."
            : $"Pass patches of it as \"{Input}\", RGB bytes [batch, {patch}, {patch}, 3], and average their scores.");
    }

    private static ModelProto Build(ModelFile model)
    {
        if (model.Info.Method != HyperArchitecture.Method)
            throw new BiqaException($"{model.Name}: {model.Info.Method} models have no ONNX form. Use biqa predict.");
        HyperArchitecture.Check(model);
        foreach (var (name, tensor) in model.Tensors.Where(pair => pair.Value.Type.IsFloat()))
        {
            if (!Array.TrueForAll(tensor.ToFloats(), float.IsFinite))
                throw new BiqaException($"{model.Name}: the tensor {name} is not all numbers. {ModelFile.Damaged}");
        }

        var graph = new OnnxGraph(model.Info.Method);
        var anySize = model.Info.Preprocessing.Sampling == Sampling.Windows;
        object[] size = anySize ? ["height", "width"] : [HyperArchitecture.PatchSize, HyperArchitecture.PatchSize];
        var images = graph.Input(Input, TensorProto.Types.DataType.Uint8, ["batch", .. size, 3]);
        var pixels = images.Transpose(0, 3, 1, 2);
        if (anySize)
            pixels = OnnxWindows.CutTiles(pixels);
        var windows = anySize ? OnnxWindows.Spaced(pixels) : null;
        var output = MeanOfEachImage(new ExportedNetwork(model, pixels, windows).Score(), images);
        graph.Output(Output, Scale(output, model.Info.Scale), TensorProto.Types.DataType.Float, "batch");

        var onnx = graph.ToModel();
        onnx.DocString = Usage(model.Info);
        var info = JsonSerializer.Serialize(model.Info, ModelJson.Default.ModelInfo);
        onnx.MetadataProps.Add(new StringStringEntryProto { Key = ModelFile.InfoKey, Value = info });
        return onnx;
    }

    private static OnnxValue MeanOfEachImage(OnnxValue patches, OnnxValue images) => patches
        .Apply("Reshape", images.Size(0).Unsqueeze(0).Concat(0, images.Graph.Vector(-1)))
        .ApplyWith("ReduceMean", ("axes", new long[] { 1 }), ("keepdims", 0));

    private static OnnxValue Scale(OnnxValue output, ScoreScale scale)
    {
        var score = (output * scale.Factor) + scale.Offset;
        if (!scale.Clamp)
            return score;
        var knee = scale.Knee();
        var straight = score.Apply("Clip", score.Graph.Scalar(scale.Min + knee), score.Graph.Scalar(scale.Max - knee));
        return straight + (((score - straight) * (1 / knee)).Apply("Tanh") * knee);
    }
}
