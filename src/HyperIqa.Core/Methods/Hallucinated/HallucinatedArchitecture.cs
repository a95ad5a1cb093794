using System.Text.Json.Nodes;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.Hallucinated;

/// <summary>What the discrepancy map compares an image with.</summary>
internal enum ReferenceKind
{
    Hallucinated,

    /// <summary>There is no map: the baseline of Figure 4.</summary>
    None,

    /// <summary>The true reference: the bound of §4.1.</summary>
    Oracle,
}

/// <summary>The sizes of the two networks that a model holds.</summary>
/// <param name="Layers">How many of the backbone's four layers the regressor has.</param>
/// <param name="Width">The generator's channels, at every scale.</param>
/// <param name="Fusion">Whether the regressor sees the generator's deepest features, if there is a generator.</param>
/// <param name="Stride">Between the patches that score an image.</param>
internal sealed record HallucinatedArchitecture(
    ResNetLayout Backbone, int Layers, ReferenceKind Reference, int Width, int Stacks, bool Fusion, int Patch,
    int Stride)
{
    public const int MaxWidth = 512, MaxStacks = 8, MaxPatch = 512, MinStride = 8;

    public bool HasGenerator => Reference == ReferenceKind.Hallucinated;

    public bool Fuses => Fusion && HasGenerator;

    /// <summary>R₁ of equation 11.</summary>
    public ResNetLayout Trunk => Backbone.Cut(Layers, inputs: Reference == ReferenceKind.None ? 3 : 6);

    public static HallucinatedArchitecture Of(ModelFile model)
    {
        var reader = new ArchitectureReader(model);
        int Whole(string key, int min, int max) =>
            reader.Value<int>(key) is var value && value >= min && value <= max ? value : throw reader.Unknown(key);

        var patch = Whole("patch", Generator.Reduction, MaxPatch);
        return new HallucinatedArchitecture(
            ResNetLayout.Read(reader),
            Whole("layers", 1, 4),
            reader.Choice<ReferenceKind>("reference"),
            Whole("generator_width", 1, MaxWidth),
            Whole("stacks", Generator.FusedStack, MaxStacks),
            reader.Value<bool>("fusion"),
            patch % Generator.Reduction == 0 ? patch : throw reader.Unknown("patch"),
            Whole("stride", MinStride, patch));
    }

    public JsonObject ToJson() => new()
    {
        ["backbone"] = Backbone.Name,
        ["layers"] = Layers,
        ["reference"] = Reference.ToString().ToLowerInvariant(),
        ["generator_width"] = Width,
        ["stacks"] = Stacks,
        ["fusion"] = Fuses,
        ["patch"] = Patch,
        ["stride"] = Stride,
    };

    public Dictionary<string, long[]> Shapes() =>
        Trunk.Shapes(Regressor.TrunkPrefix).Concat(Regressor.HeadShapes(this)).Concat(GeneratorShapes()).ToDictionary();

    public Dictionary<string, long[]> GeneratorShapes() => HasGenerator ? Generator.Shapes(Width, Stacks) : [];
}
