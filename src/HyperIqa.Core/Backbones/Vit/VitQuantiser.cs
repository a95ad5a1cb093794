using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Backbones.Vit;

/// <summary>
/// Turns a float transformer into an int8 one. A few input channels are a hundred times as large as the rest, and would
/// leave those few steps. So each channel is scaled, and its weights are divided to match (SmoothQuant: Xiao and
/// others, 2023).
/// </summary>
internal static class VitQuantiser
{
    /// <summary>Goes up whenever the same floats would give other bytes, as after a change of calibration.</summary>
    public const int Version = 2;

    /// <summary>How much of the channels' differences in range moves from the inputs to the weights.</summary>
    private const double Migration = 0.5;

    /// <summary>
    /// A channel that was nearly silent may wake on other images, so it gets this share of the median range.
    /// </summary>
    private const double LeastRange = 0.25;

    private const double Tiny = 1e-8;

    /// <param name="tiles">In whole patches.</param>
    /// <param name="done">Is told of each tile that has been run.</param>
    public static VitWeights Quantise(VitWeights floats, IEnumerable<RgbImage> tiles, Action done)
    {
        var seen = floats.Layout.Layers.ToDictionary(layer => layer, _ => new List<ChannelRanges>());
        void Observe(VitLinear layer, Tensor input) => seen[layer].Add(ChannelRanges.Of(input));
        using (var transformer = new TorchVit(floats, CPU) { Observer = Observe })
        {
            foreach (var tile in tiles)
            {
                transformer.Run(tile, (_, _) => { });
                done();
            }
        }
        var tensors = floats.Tensors.ToDictionary();
        foreach (var (layer, ranges) in seen)
            QuantiseLayer(layer, ChannelRanges.Join(ranges), tensors);
        return floats with { Tensors = tensors };
    }

    private static void QuantiseLayer(VitLinear layer, ChannelRanges ranges, Dictionary<string, StoredTensor> tensors)
    {
        using var scope = NewDisposeScope();
        var weight = Tensors.From(tensors[layer.Weight]);
        var (low, high) = (tensor(ranges.Low), tensor(ranges.High));
        var range = maximum(-low, high);
        range = maximum(range, range.median() * LeastRange).clamp_min(Tiny);

        // Each output gets a scale of its own, so a weight counts by its size within its output.
        var importance = (weight / LargestOfEachOutput(weight)).square().mean([1]).sqrt().clamp_min(Tiny);
        var gain = importance.pow(1 - Migration) / range.pow(Migration);
        var (bottom, top) = ((low * gain).min().item<float>(), (high * gain).max().item<float>());
        var steps = byte.MaxValue / Math.Max(top - bottom, Tiny);
        gain *= steps;

        weight /= gain.unsqueeze(1);
        var scales = LargestOfEachOutput(weight) / VitWeights.MaxWeight;
        var rounded = (weight / scales).round_();

        // The bias makes up for what rounding adds to each output on average.
        var shift = (tensor(ranges.Mean) * gain).matmul((rounded * scales) - weight);
        tensors[layer.Weight] = rounded.Store(ElementType.I8);
        tensors[layer.WeightScale] = scales.Store();
        tensors[layer.Bias] = (Tensors.From(tensors[layer.Bias]) - shift).Store();
        tensors[layer.InputGain] = gain.Store();
        tensors[layer.InputZero] = new StoredTensor(ElementType.U8, [], new[] { (byte)Math.Round(-bottom * steps) });
    }

    private static Tensor LargestOfEachOutput(Tensor weight) => weight.abs().amax([0]).clamp_min(Tiny * Tiny);
}
