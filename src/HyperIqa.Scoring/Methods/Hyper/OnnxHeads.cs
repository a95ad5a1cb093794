using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.Onnx;
using static HyperIqa.Scoring.Methods.Hyper.HyperArchitecture;

namespace HyperIqa.Scoring.Methods.Hyper;

/// <summary>How the patches of a graph belong to its images.</summary>
internal interface IOnnxPatches
{
    /// <param name="map">[images, channels, rows, columns], with one value a cell</param>
    /// <returns>[patches, channels, 7, 7]</returns>
    OnnxValue Cut(OnnxValue map);

    /// <param name="patches">[patches, width]</param>
    /// <returns>[images, width]: the mean over the patches that make each image's score.</returns>
    OnnxValue Mean(OnnxValue patches, long width);

    /// <param name="patches">[patches, width]</param>
    /// <returns>[images, patches of an image, width]</returns>
    OnnxValue ByImage(OnnxValue patches, long width);
}

/// <param name="Outputs">[patches, 1]</param>
/// <param name="Embeddings">[patches, width]: the generated weights of the last two layers, if there are any.</param>
/// <param name="Severities">[images, <see cref="FaultOutputs.HyperIqaCount"/>], if the model knows faults.</param>
internal sealed record OnnxHeadOutputs(OnnxValue Outputs, OnnxValue? Embeddings, OnnxValue? Severities);

/// <summary>
/// All of HyperIQA after the backbone and the pooling, as graph nodes: the paper's equation 4, and around it any
/// <see cref="TapRegression"/>.
/// </summary>
internal sealed class OnnxHeads(HyperArchitecture architecture, OnnxLayers layers, IOnnxPatches patches)
{
    private static readonly string[] Reductions = ["conv1.0", "conv1.2", "conv1.4"];

    /// <param name="pooled">For each of the architecture's taps, [patches, pooled width, cells, cells].</param>
    /// <param name="semantic">Layer4: [images, channels, rows, columns]. Only a hyper network needs it.</param>
    public OnnxHeadOutputs Score(IEnumerable<OnnxValue> pooled, Func<OnnxValue> semantic)
    {
        OnnxValue[] taps = [.. architecture.Taps.Zip(pooled, (tap, cells) => Standardise($"tap{tap}", cells))];
        OnnxValue[] parts = [.. architecture.Taps.Zip(taps, Content)];
        var x = parts[0].Concat(1, parts[1..]);
        var means = new Lazy<OnnxValue>(
            () => patches.Mean(taps[0].Concat(1, taps[1..]).Apply("Flatten"), architecture.TapsWidth));
        if (architecture.Correction is { } correction)
        {
            var shift = correction.Predict(layers, means.Value).Reshape(-1, 1, 1) * (1 / ChainSlope);
            x = (patches.ByImage(x, TargetWidths[0]) + shift).Reshape(-1, TargetWidths[0]);
        }

        var generated = architecture.Hyper ? Generate(semantic()) : null;
        x = TargetNetwork(x, generated);
        var embeddings = generated?[3].Weight.Apply("Flatten").Concat(1, generated[4].Weight.Apply("Flatten"));
        var severities = architecture.Faults?.Predict(layers, means.Value);
        if (severities is not null)
            x = TapRegression.Penalise(layers, patches.ByImage(x, 1), severities).Reshape(-1, 1);
        return new OnnxHeadOutputs(x, embeddings, severities);
    }

    /// <summary>Equation 2, or equation 1 where no weights are generated: the target network (§3.4).</summary>
    private OnnxValue TargetNetwork(OnnxValue content, (OnnxValue Weight, OnnxValue Bias)[]? generated)
    {
        OnnxValue Layer(int n, OnnxValue x) => generated is null
            ? layers.Linear($"target.fc{n}", x)
            : generated[n - 1].Weight.Apply("MatMul", x.Unsqueeze(2)).Apply("Flatten") + generated[n - 1].Bias;
        return Layer(5, Enumerable.Range(1, 4).Aggregate(content, (x, n) => Layer(n, x).Apply("Sigmoid")));
    }

    /// <summary>The local distortion aware module (§3.2), for one tap.</summary>
    private OnnxValue Content(int tap, OnnxValue cells)
    {
        if (architecture.CellsAcross(tap) > 1)
            cells = layers.Convolve($"res.lda{tap}_pool.0", cells, bias: false);
        return layers.Linear($"res.lda{tap}_fc", cells);
    }

    /// <summary>Equation 3: the hyper network (§3.3).</summary>
    /// <returns>For each layer of the target network, [patches, out, in] and [patches, out].</returns>
    private (OnnxValue Weight, OnnxValue Bias)[] Generate(OnnxValue semantic)
    {
        var hidden = patches.Cut(Reductions.Aggregate(
            Standardise("semantic", semantic), (x, name) => layers.Convolve(name, x).Apply("Relu")));
        var pooled = hidden.Apply("GlobalAveragePool");
        return
        [
            .. Enumerable.Range(1, 5).Select(n =>
            {
                var weight = n < 5 ? layers.Convolve($"fc{n}w_conv", hidden) : layers.Linear("fc5w_fc", pooled);
                return (weight.Reshape(-1, TargetWidths[n], TargetWidths[n - 1]), layers.Linear($"fc{n}b_fc", pooled));
            }),
        ];
    }

    private OnnxValue Standardise(string name, OnnxValue x)
    {
        return architecture.Standardised ? (x - PerChannel("mean")) * PerChannel("gain") : x;

        OnnxValue PerChannel(string part) => layers.Tensor($"standard.{name}.{part}").Reshape(-1, 1, 1);
    }
}
