using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods;

/// <summary>
/// A fixed mean and gain for each channel that the heads see. Pretrained channels differ widely in spread, and
/// without this the heads take many epochs to find the quiet ones.
/// </summary>
internal static class Standardisation
{
    public static Tensor Apply(Parameters parameters, string name, Tensor x) => parameters.Has($"standard.{name}.mean")
        ? (x - parameters[$"standard.{name}.mean"].to(x.dtype)) * parameters[$"standard.{name}.gain"].to(x.dtype)
        : x;

    /// <param name="semanticType">The precision in which the semantic map goes on.</param>
    public static Features Apply(Parameters parameters, Features features, ScalarType semanticType) => new(
        [.. features.Taps.Select((tap, index) => Apply(parameters, $"tap{index + 1}", tap))],
        Apply(parameters, "semantic", features.Semantic.to(semanticType)));

    /// <summary>Gives each channel's mean over one image: for the four taps, and then for the semantic map.</summary>
    public static IEnumerable<Tensor> Summarise(Features image) => image.Taps.Append(image.Semantic)
        .Select(x => x.detach().to(ScalarType.Float32).reshape(1, -1, x.size(-1)).mean([1]));

    /// <param name="summaries">From <see cref="Summarise"/>, each [samples, channels].</param>
    public static void Fit(Parameters parameters, IReadOnlyList<Tensor> summaries)
    {
        foreach (var (index, samples) in summaries.Index())
            Fit(parameters, index < 4 ? $"tap{index + 1}" : "semantic", samples);
    }

    /// <param name="samples">[samples, channels]</param>
    public static void Fit(Parameters parameters, string name, Tensor samples)
    {
        if (!parameters.Has($"standard.{name}.mean"))
            return;
        using var scope = NewDisposeScope();
        var deviation = samples.std(0, unbiased: false);
        // A share of the typical deviation keeps nearly dead channels from being blown up.
        var floor = maximum(deviation.median(), deviation.mean() / 10) / 10;
        parameters[$"standard.{name}.mean"] = samples.mean([0]);
        parameters[$"standard.{name}.gain"] = (deviation + floor.clamp_min(1e-4)).reciprocal();
    }
}
