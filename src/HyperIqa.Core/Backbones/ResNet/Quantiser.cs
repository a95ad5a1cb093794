using System.Runtime.InteropServices;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Backbones.ResNet;

/// <summary>
/// Turns a float backbone into one in <see cref="Int8Layout"/>. All the channels of a tensor share one scale, which
/// would leave the quiet ones few steps. So each channel is divided by the square root of its greatest value, and the
/// next convolution's weights are multiplied to match. ReLU does not mind.
/// </summary>
internal sealed class Quantiser
{
    /// <summary>
    /// A channel that was nearly silent may wake on other photos, so it gets this share of the mean's room.
    /// </summary>
    private const float LeastShare = 0.25f;

    private const float Tiny = 1e-8f;

    private readonly BackboneWeights floats;
    private readonly IReadOnlyDictionary<string, ChannelRanges> ranges;
    private readonly Dictionary<string, StoredTensor> tensors = [];

    private Quantiser(BackboneWeights floats, IReadOnlyDictionary<string, ChannelRanges> ranges) =>
        (this.floats, this.ranges) = (floats, ranges);

    /// <param name="done">Is told of each photo that has been run.</param>
    /// <returns>By the names of <see cref="ResNet.Observer"/>.</returns>
    public static Dictionary<string, ChannelRanges> Measure(
        BackboneWeights weights, IEnumerable<RgbImage> photos, Action done)
    {
        Dictionary<string, List<ChannelRanges>> seen = [];
        void Observe(string name, Tensor map)
        {
            seen.TryAdd(name, []);
            seen[name].Add(ChannelRanges.Of(map));
        }

        // On one thread of the CPU, so that the result does not depend on how the rest of the training computes.
        var compute = new Compute(CPU, ScalarType.Float32, Threads: 1);
        Compute.UseThreads(1);
        using var network = new ResNet(weights.Layout, weights.Tensors, prefix: "", compute) { Observer = Observe };
        foreach (var photo in photos)
        {
            using var scope = NewDisposeScope();
            network.Run(Tensors.From([photo]), (_, _) => { });
            done();
        }
        return seen.ToDictionary(pair => pair.Key, pair => ChannelRanges.Join(pair.Value));
    }

    /// <param name="ranges">From <see cref="Measure"/>.</param>
    public static BackboneWeights Quantise(BackboneWeights floats, IReadOnlyDictionary<string, ChannelRanges> ranges)
    {
        var quantiser = new Quantiser(floats, ranges);
        quantiser.Network();
        return floats with { Tensors = quantiser.tensors };
    }

    private static float[] Factors(IReadOnlyList<float[]> highs)
    {
        float[] high = [.. highs[0].Select((_, channel) => highs.Max(each => each[channel]))];
        var least = Math.Max(LeastShare * high.Average(), Tiny);
        return Array.ConvertAll(high, value => MathF.Sqrt(Math.Max(value, least)));
    }

    /// <param name="low">For each channel. Null for a tensor that a ReLU follows.</param>
    private static Coding Code(float[] factors, float[] high, IEnumerable<float>? low = null)
    {
        var top = high.Zip(factors, (value, factor) => value / factor).Max();
        var bottom = low?.Zip(factors, (value, factor) => value / factor).Min() ?? 0;
        var scale = Math.Max((top - bottom) / byte.MaxValue, Tiny);
        return new Coding(factors, new ByteRange(scale, (byte)MathF.Round(-bottom / scale)));
    }

    /// <summary>
    /// Carries each rounding error on to the next weight of the same kernel. Neighbouring pixels are alike, so the
    /// errors then cancel, and a flat area gives what it should.
    /// </summary>
    private static void Round(ReadOnlySpan<float> weights, float scale, int kernelSize, Span<sbyte> rounded)
    {
        float carried = 0;
        for (var at = 0; at < weights.Length; at++)
        {
            var wanted = (weights[at] / scale) + (at % kernelSize == 0 ? 0 : carried);
            rounded[at] = (sbyte)Math.Clamp(MathF.Round(wanted), -Int8Layout.MaxWeight, Int8Layout.MaxWeight);
            carried = wanted - rounded[at];
        }
    }

    private void Network()
    {
        var layout = floats.Layout;
        var stemHigh = ranges[layout.Stem.Conv].High;

        // The sums of one layer share their factors. So does the stem, where it is added to them as it is.
        var stemJoins = layout.Layers[0][0].Shortcut is null;
        var sumHighs = layout.Layers.Select(layer => layer.Select(block => ranges[block.Name].High).ToList()).ToList();
        if (stemJoins)
            sumHighs[0].Add(stemHigh);
        var sumFactors = sumHighs.ConvertAll(Factors);
        var x = Code(stemJoins ? sumFactors[0] : Factors([stemHigh]), stemHigh);
        Stem(x);
        foreach (var (index, layer) in layout.Layers.Index())
        {
            foreach (var block in layer)
                x = Block(block, x, sumFactors[index]);
            Store(Int8Layout.ChannelScale(index), Array.ConvertAll(x.Factors, factor => factor * x.Range.Scale));
        }
    }

    private void Stem(Coding output)
    {
        using var scope = NewDisposeScope();
        var stem = floats.Layout.Stem;
        var (weight, bias) = Folded(stem);
        var mean = Tensors.From(ResNetLayout.PixelMean, 1, 3, 1, 1) * byte.MaxValue;
        weight /= Tensors.From(ResNetLayout.PixelDeviation, 1, 3, 1, 1) * byte.MaxValue;
        bias += (weight * ((float)Int8Layout.Pixels.Zero - mean)).sum([1, 2, 3]);
        Convolution(stem, weight, bias, new Coding([1, 1, 1], Int8Layout.Pixels), inputMean: [0, 0, 0], output);
    }

    private Coding Block(ResidualBlock block, Coding input, float[] sumFactors)
    {
        var x = input;
        foreach (var unit in block.Units.SkipLast(1))
            x = Unit(unit, x, Code(Factors([ranges[unit.Conv].High]), ranges[unit.Conv].High));

        // A ReLU follows the sum, so one term needs no values lower than the other can make up for.
        Coding Term(ChannelRanges own, ChannelRanges other) =>
            Code(sumFactors, own.High, own.Low.Zip(other.High, (low, high) => Math.Max(low, -high)));
        var branch = ranges[block.Units[^1].Conv];
        var shortcut = ranges[block.Shortcut?.Conv ?? ResNet.InputOf(block.Units[0])];
        Unit(block.Units[^1], x, Term(branch, shortcut));
        if (block.Shortcut is not null)
            Unit(block.Shortcut, input, Term(shortcut, branch));

        var sum = Code(sumFactors, ranges[block.Name].High);
        Store(Int8Layout.Output(block), [sum.Range.Scale, sum.Range.Zero]);
        return sum;
    }

    private Coding Unit(ConvUnit unit, Coding input, Coding output)
    {
        using var scope = NewDisposeScope();
        var (weight, bias) = Folded(unit);
        Convolution(unit, weight, bias, input, ranges[ResNet.InputOf(unit)].Mean, output);
        return output;
    }

    private void Convolution(ConvUnit unit, Tensor weight, Tensor bias, Coding input, float[] inputMean, Coding output)
    {
        var inputFactors = Tensors.From(input.Factors, 1, unit.Inputs, 1, 1);
        var outputFactors = Tensors.From(output.Factors, unit.Outputs);
        weight = weight * inputFactors / outputFactors.view(-1, 1, 1, 1);
        bias /= outputFactors;

        // A channel whose weights are all but zero still needs a scale in which its bias fits 32 bits.
        var scales = maximum(
            weight.abs().amax([1, 2, 3]) / Int8Layout.MaxWeight, bias.abs() / input.Range.Scale / (1 << 24))
            .clamp_min(Tiny);
        var (values, steps) = (weight.ToFloats(), scales.ToFloats());
        var rounded = new byte[values.Length];
        var size = values.Length / unit.Outputs;
        for (var channel = 0; channel < unit.Outputs; channel++)
        {
            var target = MemoryMarshal.Cast<byte, sbyte>(rounded.AsSpan(channel * size, size));
            Round(values.AsSpan(channel * size, size), steps[channel], unit.Kernel * unit.Kernel, target);
        }
        var stored = new StoredTensor(ElementType.I8, weight.shape, rounded);

        // The bias makes up for what rounding adds to each output on average.
        var errors = (Tensors.From(stored) * scales.view(-1, 1, 1, 1)) - weight;
        bias -= (errors * Tensors.From(inputMean, 1, unit.Inputs, 1, 1) / inputFactors).sum([1, 2, 3]);
        var biases = Array.ConvertAll((bias / scales / input.Range.Scale).ToFloats(), value => (int)MathF.Round(value));

        tensors[Int8Layout.Weight(unit)] = stored;
        tensors[Int8Layout.Bias(unit)] =
            new StoredTensor(ElementType.I32, [unit.Outputs], MemoryMarshal.AsBytes(biases.AsSpan()).ToArray());
        Store(Int8Layout.WeightScale(unit), steps);
        Store(Int8Layout.Output(unit), [output.Range.Scale, output.Range.Zero]);
    }

    private (Tensor Weight, Tensor Bias) Folded(ConvUnit unit) =>
        ResNet.Fold(unit, name => Tensors.From(floats.Tensors[name]));

    private void Store(string name, float[] values) => tensors[name] = StoredTensor.FromFloats(values, [values.Length]);

    /// <summary>How a tensor is held: each channel over its factor, and then as bytes.</summary>
    private sealed record Coding(float[] Factors, ByteRange Range);
}
