using System.Text.Json;
using Google.Protobuf;
using HyperIqa.Data.Files;
using HyperIqa.Scoring.ModelFiles;
using StringStringEntryProto = Onnx.StringStringEntryProto;

namespace HyperIqa.Scoring;

/// <summary>Writes a model as an ONNX graph from RGB bytes to scores. It needs no libtorch.</summary>
internal static class OnnxExport
{
    /// <returns>What the graph's caller must do to an image.</returns>
    public static string Write(ModelFile model, string path, bool fast = false)
    {
        var kind = ModelKinds.Check(model, fast);
        if (model.FirstNotFinite() is { } tensor)
            throw new BiqaException($"{model.Name}: the tensor {tensor} is not all numbers. {ModelFile.Damaged}");

        var (graph, usage) = kind.Export(model, fast);
        var onnx = graph.ToModel();
        onnx.DocString = usage;
        var info = JsonSerializer.Serialize(model.Info, ModelJson.Default.ModelInfo);
        onnx.MetadataProps.Add(new StringStringEntryProto { Key = ModelFile.InfoKey, Value = info });
        AtomicFile.Write(path, onnx.WriteTo);
        return usage;
    }
}
