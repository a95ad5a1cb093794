using System.Text.Json.Nodes;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>What is kept of the backbone's output for an image.</summary>
internal enum Summary
{
    /// <summary>The paper's: the mean of each channel of layer4 over the whole image.</summary>
    Mean,

    /// <summary><see cref="Pooling.Moments"/> of all four layers, averaged over the windows and standardised.</summary>
    Moments,
}

/// <summary>The sizes of the network of Figure 5, and the names of its tensors.</summary>
/// <param name="Neck">The width of a learnt layer that ends the feature extractor, or 0 for none.</param>
/// <param name="Deviation">Whether each image has a deviation of its own.</param>
internal sealed record OpinionFreeArchitecture(ResNetLayout Backbone, Summary Summary, int Neck, bool Deviation)
{
    public const string BackbonePrefix = "backbone.";
    public const int MaxNeck = 4096;

    /// <summary>The features that it reads hold layer4 too, so one kind serves both summaries.</summary>
    public const Pooling Taps = Pooling.Moments;

    private int PooledWidth => Summary == Summary.Mean ? Backbone.Channels[3] : 2 * Backbone.Channels.Sum();

    private int FeatureWidth => Neck > 0 ? Neck : PooledWidth;

    public static OpinionFreeArchitecture Of(ModelFile model)
    {
        var reader = new ArchitectureReader(model);
        return new OpinionFreeArchitecture(
            ResNetLayout.Read(reader),
            reader.Choice<Summary>("pooling"),
            reader.Value<int>("neck") is >= 0 and <= MaxNeck and var neck ? neck : throw reader.Unknown("neck"),
            reader.Value<bool>("deviation"));
    }

    public JsonObject ToJson() => new()
    {
        ["backbone"] = Backbone.Name,
        ["pooling"] = Summary.ToString().ToLowerInvariant(),
        ["neck"] = Neck,
        ["deviation"] = Deviation,
    };

    /// <summary>Every tensor of a model.</summary>
    public Dictionary<string, long[]> Shapes() => Backbone.Shapes(BackbonePrefix).Concat(HeadShapes()).ToDictionary();

    /// <summary>A model's tensors that are not the backbone's.</summary>
    public Dictionary<string, long[]> HeadShapes()
    {
        var shapes = Head(Heads.QualityName, FeatureWidth, Deviation ? 2 : 1);
        shapes[FixedScale.Centre] = shapes[FixedScale.Spread] = [1];
        if (Neck > 0)
            shapes.AddLayer(Heads.NeckName, Neck, PooledWidth);
        if (Summary == Summary.Moments)
            shapes.AddStandardisation(Heads.PooledName, PooledWidth);
        return shapes;
    }

    /// <summary>Gives the first values to the heads, with the two that only training needs.</summary>
    public void Initialise(Parameters parameters, int seed)
    {
        using var scope = NewDisposeScope();
        var shapes = HeadShapes()
            .Concat(Head(Heads.ConsensusName, 2 * FeatureWidth, 1))
            .Concat(Head(Heads.DomainName, FeatureWidth, 1));
        parameters.Initialise(shapes, seed, (_, shape) => InitialWeights.PyTorchDefault(shape));
        parameters[FixedScale.Spread] = ones_like(parameters[FixedScale.Spread]);
    }

    private static Dictionary<string, long[]> Head(string name, int inputs, int outputs)
    {
        int[] widths = [inputs, 256, 128, outputs];
        var shapes = new Dictionary<string, long[]>();
        for (var n = 1; n <= 3; n++)
            shapes.AddLayer($"{name}.fc{n}", widths[n], widths[n - 1]);
        return shapes;
    }
}
