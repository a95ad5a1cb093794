using HyperIqa.Core.Methods;
using HyperIqa.Core.Methods.Hyper;
using static HyperIqa.Core.Methods.Hyper.HyperArchitecture;

namespace HyperIqa.Core.Export;

/// <summary>The network of <see cref="HyperScorer"/> as graph nodes.</summary>
/// <param name="windows">Null where each input is one patch.</param>
internal sealed class OnnxHyperIqa(HyperArchitecture architecture, OnnxLayers layers, OnnxWindows? windows)
{
    private static readonly string[] Reductions = ["conv1.0", "conv1.2", "conv1.4"];

    /// <returns>[patches, 1]: the network's output for each patch or window.</returns>
    public OnnxValue Score(OnnxValue pixels)
    {
        var maps = layers.ResNet(architecture.Backbone, BackbonePrefix, pixels);
        OnnxValue[] taps = [.. architecture.Taps.Select(tap => Pool(tap, maps[tap - 1]))];
        OnnxValue[] parts = [.. architecture.Taps.Zip(taps, Content)];
        var x = parts[0].Concat(1, parts[1..]);
        if (architecture.Exemplars > 0)
            x = AddExemplars(x, taps[0].Concat(1, taps[1..]), images: pixels.Size(0));
        var layer = architecture.Hyper ? GeneratedLayers(maps[3]) : (n, input) => layers.Linear($"target.fc{n}", input);
        for (var n = 1; n < 5; n++)
            x = layer(n, x).Apply("Sigmoid");
        return layer(5, x);
    }

    private OnnxValue Pool(int tap, OnnxValue map)
    {
        var scale = 16 >> tap;
        var pooled = architecture.Pooling == Pooling.Grid
            ? Cut(map, scale).AveragePool(Windows.Cells)
            : Moments(map, scale);
        return Standardise($"tap{tap}", pooled);
    }

    /// <summary>As <see cref="DistortionModule"/>, for one tap.</summary>
    private OnnxValue Content(int tap, OnnxValue cells)
    {
        if (architecture.CellsAcross(tap) > 1)
            cells = layers.Convolve($"res.lda{tap}_pool.0", cells, bias: false);
        return layers.Linear($"res.lda{tap}_fc", cells);
    }

    /// <summary>As <see cref="Exemplars.Term"/>, and its place in <see cref="Heads"/>.</summary>
    private OnnxValue AddExemplars(OnnxValue content, OnnxValue taps, OnnxValue images)
    {
        var x = ByImage(taps, architecture.Taps.Sum(architecture.PooledWidth))
            .ApplyWith("ReduceMean", ("axes", new long[] { 1 }), ("keepdims", 0));
        var place = (x * layers.Tensor(Exemplars.Gain)).Apply("MatMul", layers.Tensor(Exemplars.Axes).Transpose(1, 0));
        var exemplars = layers.Tensor(Exemplars.Places).Transpose(1, 0);
        var nearness = (place.Apply("MatMul", exemplars) * 2.0) - Squares(place, 1) - Squares(exemplars, 0);
        var likeness = nearness.Apply("Exp");
        var term = Dot(likeness, Exemplars.Weights) + Dot(x, Exemplars.Linear) + layers.Tensor(Exemplars.Bias);
        var shift = term.Reshape(-1, 1, 1) * (1 / HeadInitialiser.ChainSlope);
        return (ByImage(content, TargetWidths[0]) + shift).Reshape(-1, TargetWidths[0]);

        OnnxValue ByImage(OnnxValue patches, long width) =>
            patches.Apply("Reshape", images.Unsqueeze(0).Concat(0, images.Graph.Vector(-1, width)));

        OnnxValue Dot(OnnxValue rows, string name) => rows.Apply("MatMul", layers.Tensor(name).Unsqueeze(1));

        static OnnxValue Squares(OnnxValue matrix, long axis) =>
            matrix.ApplyWith("ReduceSumSquare", ("axes", new[] { axis }));
    }

    private OnnxValue Moments(OnnxValue map, int scale)
    {
        var (mean, square) = (Mean(map), Mean(map * map));
        var variance = square - (mean * mean * (1 - Features.VarianceSlack)) + Features.VarianceFloor;
        return (mean + Features.MeanFloor).Apply("Sqrt").Concat(1, variance.Apply("Sqrt").Apply("Sqrt"));

        OnnxValue Mean(OnnxValue x) => Cut(x.AveragePool(scale), 1).Apply("GlobalAveragePool");
    }

    /// <summary>As <see cref="HyperNetwork"/>.</summary>
    /// <returns>A function that applies the target network's nth layer to [patches, inputs].</returns>
    private Func<int, OnnxValue, OnnxValue> GeneratedLayers(OnnxValue semantic)
    {
        var reduced = Reductions.Aggregate(
            Standardise("semantic", semantic), (x, name) => layers.Convolve(name, x).Apply("Relu"));
        var hidden = Cut(reduced, 1);
        var pooled = hidden.Apply("GlobalAveragePool");
        return (n, input) =>
        {
            var weight = n < 5 ? layers.Convolve($"fc{n}w_conv", hidden) : layers.Linear("fc5w_fc", pooled);
            var product = weight.Reshape(-1, TargetWidths[n], TargetWidths[n - 1]).Apply("MatMul", input.Unsqueeze(2));
            return product.Apply("Flatten") + layers.Linear($"fc{n}b_fc", pooled);
        };
    }

    private OnnxValue Standardise(string name, OnnxValue x)
    {
        return architecture.Standardised ? (x - PerChannel("mean")) * PerChannel("gain") : x;

        OnnxValue PerChannel(string part) => layers.Tensor($"standard.{name}.{part}").Reshape(-1, 1, 1);
    }

    private OnnxValue Cut(OnnxValue map, int scale) => windows?.Cut(map, scale) ?? map;
}
