using HyperIqa.Core.Backbones.Vit;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Tests;

/// <summary>A small vision transformer with random weights, under the tensor names of Google's SigLIP.</summary>
internal static class TinySiglip
{
    public const int HeadChannels = 16;

    public static readonly VitLayout Layout =
        new(Channels: 32, HiddenChannels: 64, Heads: 2, PositionSide: 5, Blocks: 3);

    /// <summary>Changes to kernel/quick for the transformer in a file. Each is KEY=VALUE.</summary>
    public static string[] Settings(string path) =>
    [
        $"network.backbone={path}", $"network.head_channels={HeadChannels}", $"network.blocks={Layout.Blocks}",
        "network.tokens=64", "fast.tokens=36", "fast.blocks=2",
    ];

    /// <param name="seed">Transformers of different seeds share nothing in the cache.</param>
    /// <returns>The path.</returns>
    public static string Write(string path, int seed = 0) => Write(path, Tensors(Layout, ElementType.F16, seed));

    public static string Write(string path, IReadOnlyDictionary<string, StoredTensor> tensors)
    {
        Safetensors.Write(path, new TensorFile(tensors, new Dictionary<string, string>()));
        return path;
    }

    /// <summary>No norm or bias is neutral, since that would hide a slip in it.</summary>
    public static Dictionary<string, StoredTensor> Tensors(VitLayout layout, ElementType type, int seed = 0) =>
        SiglipFile.Shapes(layout).ToDictionary(pair => pair.Key, pair =>
        {
            var (name, shape) = pair;
            var count = StoredTensor.CountOf(shape);
            var isGain = shape.Length == 1 && name.EndsWith(".weight", StringComparison.Ordinal);
            var bound = shape.Length == 1 ? 0.3 : Math.Sqrt(3.0 * shape[0] / count);
            var random = SeededRandom.For(seed, name);
            var values = new float[count];
            for (var at = 0; at < values.Length; at++)
                values[at] = (float)((isGain ? 1 : 0) + (bound * ((2 * random.NextDouble()) - 1)));
            return StoredTensor.FromFloats(values, shape, type);
        });
}
