using HyperIqa.Core.Recipes;
using HyperIqa.Core.Regression;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Methods.Kernel;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>A regression's section of a recipe.</summary>
/// <param name="Penalty">Null to choose it by cross-validation.</param>
internal sealed record RegressionSettings(
    double? Penalty, double Spread, double DeviationShare, double DetailShare, int Axes, int Centres)
{
    public static RegressionSettings Read(Recipe recipe, string section) => new(
        recipe.Number($"{section}.penalty", 0) == 0 ? null : recipe.Number($"{section}.penalty", 1e-4, 1000),
        recipe.Number($"{section}.spread", 0.01, 10),
        recipe.Number($"{section}.deviation_share", 0, 1),
        recipe.Number($"{section}.detail_share", 0, 1),
        recipe.Integer($"{section}.axes", 1, 1024),
        recipe.Integer($"{section}.centres", 1, NystromRidge.MaxCentres));
}

/// <param name="Inherit">Whether to take the faults of the model that the training starts from.</param>
/// <param name="Ramp">See <see cref="Scoring.Faults.FaultPenalty.Of"/>.</param>
internal sealed record KernelFaultSettings(bool Inherit, RegressionSettings Regression, float[] Ramp, float[] FastRamp)
{
    public static KernelFaultSettings Read(Recipe recipe)
    {
        float[] Ramp(string prefix)
        {
            var start = recipe.Number($"{prefix}start", 0, 0.99);
            return [(float)start, (float)recipe.Number($"{prefix}end", start + 0.01, 2), 1];
        }

        return new(
            recipe.Flag("faults.inherit"), RegressionSettings.Read(recipe, "faults"), Ramp("faults."),
            Ramp("faults.fast_"));
    }
}

/// <summary>A recipe of the kernel method, checked. configs/kernel/quick.toml says what each setting means.</summary>
/// <param name="StartFrom">The model to adapt, or null to train a new one.</param>
/// <param name="Fast">Null for a model without a fast form.</param>
internal sealed record KernelSettings(
    string? StartFrom, string Backbone, int HeadChannels, KernelForm Full, KernelForm? Fast, RegressionSettings Quality,
    double LaterWeight, CopySettings Copies, KernelFaultSettings Faults)
{
    /// <summary>An adapted model keeps its own of these.</summary>
    private static readonly string[] KeptKeys =
    [
        "network.backbone", "network.head_channels", "network.tokens", "network.tile_side", "network.blocks",
        "fast.tokens", "fast.tile_side", "fast.blocks", "regression.spread", "regression.deviation_share",
        "regression.detail_share", "regression.axes",
    ];

    public bool LearnsFaults => Copies.Plan.Damaged > 0;

    public static KernelSettings Read(Recipe recipe)
    {
        KernelForm Form(bool isFast, string section, int mostBlocks) => new(
            isFast,
            recipe.Integer($"{section}.tokens", KernelForm.MinTokens, KernelForm.MaxTokens),
            recipe.Integer($"{section}.blocks", KernelForm.MinBlocks, mostBlocks),
            recipe.Multiple($"{section}.tile_side", VitLayout.PatchSide, 0, DetailView.MaxTileSide));

        var full = Form(isFast: false, "network", KernelForm.MaxBlocks);
        var hasFast = recipe.Integer("fast.tokens", 0, KernelForm.MaxTokens) > 0;
        var settings = new KernelSettings(
            recipe.Text("start_from") is { Length: > 0 } model ? model : null,
            recipe.Text("network.backbone"),
            recipe.Integer("network.head_channels", 1, 1024),
            full,
            hasFast ? Form(isFast: true, "fast", full.Blocks) : null,
            RegressionSettings.Read(recipe, "regression"),
            recipe.Number("regression.later_weight", 0.001, 1000),
            CopySettings.Read(recipe),
            KernelFaultSettings.Read(recipe));
        if (settings.StartFrom is not null && Array.Find(KeptKeys, recipe.IsChanged) is { } key)
            throw recipe.Wrong(key, "A model that is adapted keeps its own. Leave out this setting, or --start-from.");
        return settings.Backbone.Split('.') is not ([""] or ["resnet18" or "resnet50", ..])
            ? settings
            : throw recipe.Wrong(
                "network.backbone", "Use builtin, or the path of SigLIP 2's weights. A ResNet needs --recipe quick.");
    }
}
