using HyperIqa.Core.Recipes;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Datasets.Published;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>How the layers that are not pretrained begin.</summary>
internal enum HeadStart
{
    /// <summary>The taps are standardised, and the target network is a chain of averages.</summary>
    Averages,

    /// <summary>As §3.5 has it.</summary>
    Xavier,
}

/// <summary>What the two stages' sections of a recipe have in common.</summary>
internal sealed class HeadStageSettings(Recipe recipe, string section) : StageSettings(recipe, section)
{
    public QualityLoss Loss { get; } = QualityLoss.Read(recipe, section);

    public double DistortionRate { get; } = recipe.Number($"{section}.distortion_rate", 0);

    public double HyperRate { get; } = recipe.Number($"{section}.hyper_rate", 0);

    /// <summary>The learning rate of a tensor that is not the backbone's.</summary>
    public double HeadRate(string name) =>
        name.StartsWith("standard.", StringComparison.Ordinal) ? 0
        : name == HyperTraining.Offsets || name.StartsWith("res.lda", StringComparison.Ordinal) ? DistortionRate
        : HyperRate;
}

/// <param name="Frozen">How many of the stem and the four layers stay as they are.</param>
internal sealed record CropSettings(
    HeadStageSettings Stage, int Epochs, int PatchesPerImage, double BackboneRate, int Frozen, bool LearnBatchNorm);

internal sealed record WindowSettings(HeadStageSettings Stage, int Steps, double Ridge, int LonePatches);

/// <summary>A HyperIQA recipe, checked.</summary>
internal sealed record HyperSettings(
    BackboneChoice Backbone, bool MultiScale, bool Hyper, Pooling Pooling, HeadStart Start, int ShortSide,
    int KoniqShortSide, int TestPatches, CropSettings Crops, WindowSettings Windows)
{
    public bool TrainsOnWindows => Windows.Steps > 0;

    /// <summary>Gives the most that the short side may be. Of several data sets, the first decides.</summary>
    public int MaxShortSide(Dataset rows) =>
        rows.Name.Split(" + ")[0] == AuthenticSets.Koniq.Name ? Math.Min(ShortSide, KoniqShortSide) : ShortSide;

    public static HyperSettings Read(Recipe recipe)
    {
        var settings = new HyperSettings(
            BackboneChoice.Read(recipe),
            recipe.Flag("network.multi_scale"),
            recipe.Flag("network.hyper"),
            recipe.Choice<Pooling>("network.pooling"),
            recipe.Choice<HeadStart>("network.start"),
            recipe.Integer("images.short_side", HyperArchitecture.PatchSize, 1024),
            recipe.Integer("images.koniq_short_side", HyperArchitecture.PatchSize, 1024),
            recipe.Integer("images.test_patches", 1, Preprocessing.MaxPatches),
            new CropSettings(
                new HeadStageSettings(recipe, "crops"),
                recipe.Integer("crops.epochs", 0, 10_000),
                recipe.Integer("crops.patches_per_image", 1, 1000),
                recipe.Number("crops.backbone_rate", 0),
                recipe.Integer("crops.frozen", 0, 5),
                recipe.Flag("crops.learn_batch_norm")),
            new WindowSettings(
                new HeadStageSettings(recipe, "windows"),
                recipe.Integer("windows.steps", 0, 10_000_000),
                recipe.Number("windows.ridge", 0),
                recipe.Integer("windows.lone_patches", 0, 100_000)));

        if (settings.Crops.Epochs == 0 && !settings.TrainsOnWindows)
            throw recipe.Wrong(
                "windows.steps", "With crops.epochs at 0 too, nothing would be trained. Raise one of them.");
        if (settings is { TrainsOnWindows: true, Windows.Ridge: > 0 }
            and not { Pooling: Pooling.Moments, Start: HeadStart.Averages })
        {
            throw recipe.Wrong(
                settings.Pooling == Pooling.Moments ? "network.start" : "network.pooling",
                "Ridge regression needs moments pooling and the averages start. Set windows.ridge to 0.");
        }
        return settings;
    }
}
