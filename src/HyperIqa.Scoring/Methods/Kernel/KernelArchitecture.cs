using System.Text.Json.Nodes;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Regression;

namespace HyperIqa.Scoring.Methods.Kernel;

/// <summary>One way to run a model's transformer, with a regression of its own.</summary>
/// <param name="Tokens">See <see cref="TokenGrid.Tokens"/>.</param>
/// <param name="Blocks">How many run, from the first.</param>
/// <param name="TileSide">See <see cref="DetailView.TileSide"/>. 0 for a form that sees only the whole.</param>
internal sealed record KernelForm(bool IsFast, int Tokens, int Blocks, int TileSide = 0)
{
    public const int MinTokens = 4, MaxTokens = 1024, MinBlocks = 1, MaxBlocks = 64;

    public DetailView? Detail => TileSide > 0 ? new DetailView(TileSide) : null;

    public int Views => TileSide > 0 ? 2 : 1;

    /// <summary>Gives the network's output.</summary>
    public RbfLayout Quality => new($"{Prefix}quality.");

    /// <summary>Gives what <see cref="FaultPenalty.Damage"/> takes.</summary>
    public RbfLayout Faults => new($"{Prefix}faults.");

    /// <summary>The tensor of <see cref="FaultPenalty.Of"/>.</summary>
    public string Ramp => $"{Prefix}faults.ramp";

    private string Prefix => IsFast ? "fast." : "";

    /// <summary>The tensors of its faults, each checked for its shape and type.</summary>
    public Dictionary<string, StoredTensor> RequireFaults(ModelFile model, int features)
    {
        long[] ramp = model.Tensors.GetValueOrDefault(Ramp)?.Shape is [2] ? [2] : [3];
        return Faults.Require(model, features, 1 + FaultOutputs.KernelCount)
            .Concat(TensorShapes.Require(
                model.Tensors, new Dictionary<string, long[]> { [Ramp] = ramp }, model.Name, ModelFile.Damaged))
            .ToDictionary();
    }
}

/// <summary>A frozen int8 vision transformer, and kernel ridge regression on its features.</summary>
/// <param name="Fast">Null in a model without a fast form.</param>
internal sealed record KernelArchitecture(
    VitLayout Backbone, KernelForm Full, KernelForm? Fast, bool KnowsFaults = false)
{
    /// <summary>The method's name in recipes and models.</summary>
    public const string Method = "kernel";

    private const int MaxChannels = 1 << 15, MaxPositionSide = 128;

    public KernelForm[] Forms => Fast is null ? [Full] : [Full, Fast];

    public static KernelArchitecture Of(ModelFile model)
    {
        var reader = new ArchitectureReader(model);
        int Count(string key, int least, int most) =>
            reader.Value<int>(key) is var value && value >= least && value <= most ? value : throw reader.Unknown(key);
        KernelForm Form(bool isFast, string prefix, int mostBlocks) => new(
            isFast,
            Count($"{prefix}tokens", KernelForm.MinTokens, KernelForm.MaxTokens),
            Count($"{prefix}blocks", KernelForm.MinBlocks, mostBlocks),
            model.Info.Architecture.ContainsKey($"{prefix}tile_side")
                ? Count($"{prefix}tile_side", VitLayout.PatchSide, DetailView.MaxTileSide)
                : 0);

        if (reader.Value<string>("backbone") != "vit")
            throw reader.Unknown("backbone");
        var full = Form(isFast: false, "", KernelForm.MaxBlocks);
        var backbone = new VitLayout(
            Count("channels", 1, MaxChannels), Count("hidden_channels", 1, MaxChannels), Count("heads", 1, MaxChannels),
            Count("position_side", 1, MaxPositionSide), full.Blocks);
        if (backbone.Channels % backbone.Heads != 0)
            throw reader.Unknown("heads");
        var hasFast = model.Info.Architecture.ContainsKey("fast_tokens");
        var fast = hasFast ? Form(isFast: true, "fast_", full.Blocks) : null;
        if (full.TileSide % VitLayout.PatchSide > 0 || fast?.TileSide % VitLayout.PatchSide > 0)
            throw reader.Unknown("tile_side");
        var knowsFaults = model.Info.Architecture.ContainsKey("faults") && reader.Value<bool>("faults");
        return new KernelArchitecture(backbone, full, fast, knowsFaults);
    }

    /// <summary>Throws unless the model's tensors are those of its architecture.</summary>
    public static KernelArchitecture Check(ModelFile model)
    {
        var architecture = Of(model);
        architecture.BackboneOf(model);
        foreach (var form in architecture.Forms)
        {
            form.Quality.Require(model, architecture.FeatureCount(form), outputs: 1);
            if (architecture.KnowsFaults)
                form.RequireFaults(model, architecture.FeatureCount(form));
        }
        return architecture;
    }

    public VitWeights BackboneOf(ModelFile model) => VitWeights.Within(model.Tensors, Backbone, model.Name);

    public int FeatureCount(KernelForm form) =>
        form.Views * VitFeatures.WidthOf(Backbone with { Blocks = form.Blocks });

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["backbone"] = "vit",
            ["int8"] = true,
            ["channels"] = Backbone.Channels,
            ["hidden_channels"] = Backbone.HiddenChannels,
            ["heads"] = Backbone.Heads,
            ["position_side"] = Backbone.PositionSide,
            ["faults"] = KnowsFaults,
        };
        foreach (var form in Forms)
        {
            var prefix = form.IsFast ? "fast_" : "";
            json[$"{prefix}tokens"] = form.Tokens;
            json[$"{prefix}blocks"] = form.Blocks;
            if (form.TileSide > 0)
                json[$"{prefix}tile_side"] = form.TileSide;
        }
        return json;
    }
}
