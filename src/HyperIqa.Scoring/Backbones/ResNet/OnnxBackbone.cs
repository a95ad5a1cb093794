using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Onnx;
using Microsoft.ML.OnnxRuntime;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>All that the heads need from the backbone, for one image.</summary>
/// <param name="Taps">For each of the four layers: [windows, pooled cells, pooled width].</param>
/// <param name="Semantic">Layer4: [rows, columns, channels].</param>
internal sealed record PooledFeatures(float[][] Taps, float[] Semantic);

/// <summary>A frozen backbone and its pooling. Several threads may use it at once.</summary>
internal interface IPooledBackbone : IDisposable
{
    /// <param name="image">In whole cells.</param>
    PooledFeatures Extract(RgbImage image, Windows windows, int threads);
}

/// <summary>A frozen backbone in ONNX Runtime.</summary>
internal sealed class OnnxBackbone : IPooledBackbone
{
    private const string Input = "image";

    private readonly BackboneWeights weights;
    private readonly Pooling pooling;
    private readonly float[]?[] channelScales;

    public OnnxBackbone(BackboneWeights weights, Pooling pooling)
    {
        OnnxSession.Start();
        this.weights = weights;
        this.pooling = pooling;
        channelScales =
        [
            .. weights.Layout.Channels.Select(
                (_, layer) => weights.IsInt8 ? weights.Tensors[Int8Layout.ChannelScale(layer)].ToFloats() : null),
        ];
        Session = new OnnxSession(Build);
    }

    public OnnxSession Session { get; }

    public PooledFeatures Extract(RgbImage image, Windows windows, int threads)
    {
        var pixels = OrtValue.CreateTensorValueFromMemory(image.Pixels, [1, image.Height, image.Width, 3]);
        using var maps = Session.Run(new() { [Input] = pixels }, threads);
        var taps = new float[maps.Count][];
        for (var layer = 0; layer < taps.Length; layer++)
        {
            var pool = new WindowPooling(windows, weights.Layout.Channels[layer], 8 >> layer, channelScales[layer]);
            taps[layer] = pool.Pool(maps[layer].GetTensorMutableRawData(), pooling);
        }
        return new PooledFeatures(taps, ToFloats(maps[^1].GetTensorMutableRawData(), channelScales[^1]));
    }

    public void Dispose() => Session.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] ToFloats(ReadOnlySpan<byte> map, float[]? scales)
    {
        if (scales is null)
            return MemoryMarshal.Cast<byte, float>(map).ToArray();
        var values = GC.AllocateUninitializedArray<float>(map.Length);
        for (var start = 0; start < values.Length; start += scales.Length)
        {
            for (var channel = 0; channel < scales.Length; channel++)
                values[start + channel] = map[start + channel] * scales[channel];
        }
        return values;
    }

    private OnnxGraph Build()
    {
        var graph = new OnnxGraph(weights.Layout.Name) { NeedsOptimising = !weights.IsInt8 };
        var pixels = graph.Input(Input, DataType.Uint8, 1, "height", "width", 3);
        var maps = weights.IsInt8
            ? new OnnxInt8Operations(graph, weights, isPortable: false).Run(pixels)
            : OnnxResNetOperations.Run(weights, pixels.Transpose(0, 3, 1, 2), WeightStorage.Halves)
                .Select(map => map.Transpose(0, 2, 3, 1));
        var type = weights.IsInt8 ? DataType.Uint8 : DataType.Float;
        foreach (var (layer, map) in maps.Index())
        {
            object[] axes = [1, $"height{layer + 1}", $"width{layer + 1}", weights.Layout.Channels[layer]];
            graph.Output($"layer{layer + 1}", map, type, axes);
        }
        return graph;
    }
}
