using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Methods.Hyper;

/// <summary>HyperIQA as one graph, which pools its own taps and so needs no code of ours around it.</summary>
/// <param name="pixels">[images, 3, height, width] bytes</param>
/// <param name="windows">Null where each image is one patch.</param>
internal sealed class ExportedNetwork(ModelFile model, OnnxValue pixels, OnnxWindows? windows) : IOnnxPatches
{
    private readonly HyperArchitecture architecture = HyperArchitecture.Of(model);

    /// <returns>[patches, 1]: the network's output for each patch or window.</returns>
    public OnnxValue Score()
    {
        var backbone = architecture.BackboneOf(model);
        OnnxValue[] maps = backbone.IsInt8
            ? [.. Int8Maps(backbone)]
            : [.. OnnxResNetOperations.Run(backbone, pixels, WeightStorage.Portable)];
        var heads = new OnnxHeads(
            architecture, new OnnxLayers(pixels.Graph, model.Tensors, WeightStorage.Portable), this);
        return heads.Score(architecture.Taps.Select(tap => Pool(maps[tap - 1], 16 >> tap)), () => maps[3]).Outputs;
    }

    public OnnxValue Cut(OnnxValue map) => Cut(map, scale: 1);

    public OnnxValue Mean(OnnxValue patches, long width) =>
        ByImage(patches, width).ApplyWith("ReduceMean", ("axes", new long[] { 1 }), ("keepdims", 0));

    public OnnxValue ByImage(OnnxValue patches, long width) =>
        patches.Apply("Reshape", pixels.Size(0).Unsqueeze(0).Concat(0, pixels.Graph.Vector(-1, width)));

    private IEnumerable<OnnxValue> Int8Maps(BackboneWeights backbone)
    {
        var layers = new OnnxLayers(pixels.Graph, backbone.Tensors, WeightStorage.Portable);
        return new OnnxInt8Operations(pixels.Graph, backbone, isPortable: true).Run(pixels).Select((bytes, layer) =>
            bytes.Cast(DataType.Float) * layers.Tensor(Int8Layout.ChannelScale(layer)).Reshape(-1, 1, 1));
    }

    /// <param name="scale">How many of the map's values span a cell.</param>
    private OnnxValue Pool(OnnxValue map, int scale)
    {
        if (architecture.Pooling == Pooling.Grid)
            return Cut(map, scale).AveragePool(Windows.Cells);
        var (mean, square) = (WindowMean(map), WindowMean(map * map));
        var variance = square - (mean * mean * (1 - MomentFloors.VarianceSlack)) + MomentFloors.Variance;
        return (mean + MomentFloors.Mean).Apply("Sqrt").Concat(1, variance.Apply("Sqrt").Apply("Sqrt"));

        OnnxValue WindowMean(OnnxValue x) => Cut(x.AveragePool(scale)).Apply("GlobalAveragePool");
    }

    private OnnxValue Cut(OnnxValue map, int scale) => windows?.Cut(map, scale) ?? map;
}
