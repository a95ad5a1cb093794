using System.Text.Json.Nodes;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Methods.Hyper;

/// <summary>The sizes of a HyperIQA network, and its tensors under the authors' names.</summary>
/// <param name="MultiScale">Whether layers 1 to 3 feed the target network beside layer 4 (§3.2).</param>
/// <param name="Hyper">Whether the target network's weights are generated (§3.3), or learnt as they are.</param>
/// <param name="Standardised">Whether the heads see the taps less a fixed mean and times a fixed gain.</param>
internal sealed record HyperArchitecture(
    ResNetLayout Backbone, bool MultiScale = true, bool Hyper = true, Pooling Pooling = Pooling.Grid,
    bool Standardised = false)
{
    /// <summary>The method's name in recipes and models.</summary>
    public const string Method = "hyperiqa";

    /// <summary>
    /// The output of a target network that is a chain of averages, over the mean of its input, near 0.
    /// </summary>
    public const double ChainSlope = 8;

    public const int PatchSize = 224;
    public const string BackbonePrefix = "res.";

    /// <summary>The width of what the hyper network generates weights from.</summary>
    public const int HiddenChannels = 112;

    /// <summary>The inputs of the target network's five layers. The last has one output.</summary>
    public static readonly int[] TargetWidths = [224, 112, 56, 28, 14, 1];

    /// <summary>Whether the backbone is in <see cref="Int8Layout"/>.</summary>
    public bool Int8 { get; private init; }

    /// <summary>The regression that adds to the score, or null.</summary>
    public TapRegression? Correction { get; private init; }

    /// <summary>The regression that gives each fault's severity. Null for a model that knows no faults.</summary>
    public TapRegression? Faults { get; private init; }

    public IEnumerable<TapRegression> Regressions => new[] { Correction, Faults }.OfType<TapRegression>();

    /// <summary>The backbone's layers that feed the target network, numbered from 1.</summary>
    public IReadOnlyList<int> Taps => MultiScale ? [1, 2, 3, 4] : [4];

    public static HyperArchitecture Of(ModelFile model)
    {
        var reader = new ArchitectureReader(model);
        var architecture = new HyperArchitecture(
            ResNetLayout.Read(reader),
            reader.Value<bool>("multi_scale"),
            reader.Value<bool>("hyper"),
            reader.Choice<Pooling>("pooling"),
            reader.Value<bool>("standardised"));
        return architecture with
        {
            Int8 = model.Info.Architecture.ContainsKey("int8") && reader.Value<bool>("int8"),
            Correction = Regression(TapRegression.QualityPrefix, "exemplars", "exemplar_axes"),
            Faults = Regression(TapRegression.FaultPrefix, "fault_exemplars", "fault_axes"),
        };

        TapRegression? Regression(string prefix, string centresKey, string axesKey) =>
            !model.Info.Architecture.ContainsKey(centresKey) ? null
            : reader.Value<int>(centresKey) is > 0 and var centres && architecture.Pooling == Pooling.Moments
                ? new TapRegression(prefix, centres, reader.Value<int>(axesKey))
                : throw reader.Unknown(centresKey);
    }

    /// <summary>Throws unless the model's tensors are those of its architecture.</summary>
    public static HyperArchitecture Check(ModelFile model)
    {
        var architecture = Of(model);
        if (architecture.Int8)
            Int8Layout.Require(model.Tensors, architecture.Backbone, BackbonePrefix, model.Name);
        model.TensorsOf(architecture.Int8 ? architecture.HeadShapes() : architecture.Shapes());
        return architecture;
    }

    public BackboneWeights BackboneOf(ModelFile model) =>
        BackboneWeights.Within(model.Tensors, Backbone, BackbonePrefix);

    /// <summary>Describes a network that biqa trains, which has a float backbone and no regressions.</summary>
    public JsonObject ToJson() => new()
    {
        ["backbone"] = Backbone.Name,
        ["multi_scale"] = MultiScale,
        ["hyper"] = Hyper,
        ["pooling"] = Pooling.ToString().ToLowerInvariant(),
        ["standardised"] = Standardised,
    };

    /// <summary>How many of the target network's inputs come from a tap.</summary>
    public int ContentWidth(int tap) => tap < 4 ? 16 : MultiScale ? 176 : 224;

    /// <summary>How many values a tap has for each of its cells, once pooled.</summary>
    public int PooledWidth(int tap) => Backbone.Channels[tap - 1] * (Pooling == Pooling.Moments ? 2 : 1);

    /// <summary>The width of all the pooled taps side by side, which a regression takes.</summary>
    public int TapsWidth => Taps.Sum(PooledWidth);

    /// <summary>How many cells a patch has along each side of a tap, once pooled.</summary>
    public int CellsAcross(int tap) => Pooling == Pooling.Moments ? 1 : 16 >> tap;

    /// <summary>Of the network with a float backbone.</summary>
    public Dictionary<string, long[]> Shapes() => Backbone.Shapes(BackbonePrefix).Concat(HeadShapes()).ToDictionary();

    /// <summary>Every tensor that is not the backbone's.</summary>
    public Dictionary<string, long[]> HeadShapes()
    {
        var shapes = Regressions.SelectMany(regression => regression.Shapes(TapsWidth)).ToDictionary();
        foreach (var tap in Taps)
        {
            var (width, cells) = (PooledWidth(tap), CellsAcross(tap) * CellsAcross(tap));
            if (Standardised)
                shapes.AddStandardisation($"tap{tap}", width);
            if (cells > 1)
                shapes[$"res.lda{tap}_pool.0.weight"] = [width / 16, width, 1, 1];
            shapes.AddLayer($"res.lda{tap}_fc", ContentWidth(tap), cells > 1 ? width / 16 * cells : width);
        }

        var widths = TargetWidths;
        if (!Hyper)
        {
            for (var n = 1; n <= 5; n++)
                shapes.AddLayer($"target.fc{n}", widths[n], widths[n - 1]);
            return shapes;
        }

        var semantic = Backbone.Channels[3];
        if (Standardised)
            shapes.AddStandardisation("semantic", semantic);
        shapes.AddLayer("conv1.0", semantic / 2, semantic, 1, 1);
        shapes.AddLayer("conv1.2", semantic / 4, semantic / 2, 1, 1);
        shapes.AddLayer("conv1.4", HiddenChannels, semantic / 4, 1, 1);
        const int places = Windows.Cells * Windows.Cells;
        for (var n = 1; n <= 4; n++)
            shapes.AddLayer($"fc{n}w_conv", widths[n] * widths[n - 1] / places, HiddenChannels, 3, 3);
        shapes.AddLayer("fc5w_fc", widths[4], HiddenChannels);
        for (var n = 1; n <= 5; n++)
            shapes.AddLayer($"fc{n}b_fc", widths[n], HiddenChannels);
        return shapes;
    }
}
