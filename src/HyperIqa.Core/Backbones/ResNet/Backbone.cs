using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.ModelFiles.Downloads;
using static TorchSharp.torch;

namespace HyperIqa.Core.Backbones.ResNet;

/// <summary>The weights that a training starts from.</summary>
/// <param name="Notice">Where they came from, for the model's metadata.</param>
internal sealed record Backbone(ResNetLayout Layout, IReadOnlyDictionary<string, StoredTensor> Tensors, string Notice)
{
    /// <param name="source">A published name or a file.</param>
    public static Backbone Pretrained(string source, Action<string> note, CancellationToken cancel)
    {
        var named = PretrainedBackbone.Find(source);
        if (named is null && !Path.Exists(source))
        {
            var names = string.Join(", ", PretrainedBackbone.ResNets.Select(backbone => backbone.Name));
            throw new BiqaException($"{source}: there is no such backbone. Give a file, or one of {names}.");
        }
        var path = named is null ? source : DownloadCache.FromEnvironment().Fetch(named, note, cancel);
        var tensors = WeightsFile.Read(path).Network("layer1.0.conv1.weight", path)?.Tensors ?? throw new BiqaException(
            $"{path}: holds no ResNet with torchvision's tensor names. Give torchvision's or timm's weights.");
        var layout = tensors.ContainsKey("layer1.0.conv3.weight") ? ResNetLayout.ResNet50 : ResNetLayout.ResNet18;
        const string next = "Give the weights of a ResNet-18 or a ResNet-50.";
        if (tensors.ContainsKey($"layer3.{layout.Layers[2].Count}.conv1.weight"))
            throw new BiqaException($"{source}: this ResNet is deeper than {layout.Name}. {next}");
        var notice = named?.Notice ?? Path.GetFileName(source);
        return new Backbone(layout, TensorShapes.Require(tensors, layout.Shapes(), source, next), notice);
    }

    /// <summary>
    /// Kaiming's weights. Each block's branch starts small, which keeps a deep network's values in range.
    /// </summary>
    public static Backbone Random(ResNetLayout layout, int seed)
    {
        var last =
            layout.Layers.SelectMany(layer => layer).Select(block => $"{block.Units[^1].Norm}.weight").ToHashSet();
        var tensors = layout.Shapes().ToDictionary(pair => pair.Key, pair =>
        {
            var (name, shape) = pair;
            var one = name.EndsWith(".weight", StringComparison.Ordinal)
                || name.EndsWith("_var", StringComparison.Ordinal);
            using var tensor = shape.Length == 4
                ? RandomTensors.Uniform(seed, name, shape, InitialWeights.He(shape))
                : full(shape, last.Contains(name) ? 0.25f : one ? 1f : 0f);
            return tensor.Store();
        });
        return new Backbone(layout, tensors, $"{layout.Name} with random weights");
    }
}
