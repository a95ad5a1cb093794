using HyperIqa.Core.Training;
using HyperIqa.Core.Weights;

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
internal sealed record StageSettings(
    int Batch, QualityLoss Loss, Optimisation Optimisation, double DistortionRate, double HyperRate)
{
    public static StageSettings Read(Recipe recipe, string section) => new(
        recipe.Whole($"{section}.batch", 1, 4096),
        QualityLoss.Read(recipe, section),
        Optimisation.Read(recipe, section),
        recipe.Number($"{section}.distortion_rate", 0),
        recipe.Number($"{section}.hyper_rate", 0));

    /// <summary>The learning rate of a tensor that is not the backbone's.</summary>
    public double HeadRate(string name) =>
        name.StartsWith("standard.", StringComparison.Ordinal) ? 0
        : name.StartsWith("res.lda", StringComparison.Ordinal) ? DistortionRate
        : HyperRate;
}

/// <param name="Frozen">How many of the stem and the four layers stay as they are.</param>
internal sealed record CropSettings(
    StageSettings Stage, int Epochs, int PatchesPerImage, double BackboneRate, int Frozen, bool LearnBatchNorm);

internal sealed record WindowSettings(StageSettings Stage, int Steps, double Ridge, int LonePatches);

/// <summary>A HyperIQA recipe, checked.</summary>
internal sealed record HyperSettings(
    BackboneChoice Backbone, bool MultiScale, bool Hyper, Pooling Pooling, HeadStart Start,
    int ShortSide, int TestPatches, CropSettings Crops, WindowSettings Windows)
{
    public bool TrainsOnWindows => Windows.Steps > 0;

    public static HyperSettings Read(Recipe recipe)
    {
        var settings = new HyperSettings(
            BackboneChoice.Read(recipe),
            recipe.Flag("network.multi_scale"),
            recipe.Flag("network.hyper"),
            recipe.Choice<Pooling>("network.pooling"),
            recipe.Choice<HeadStart>("network.start"),
            recipe.Whole("images.short_side", HyperArchitecture.PatchSize, 1024),
            recipe.Whole("images.test_patches", 1, Preprocessing.MaxPatches),
            new CropSettings(
                StageSettings.Read(recipe, "crops"),
                recipe.Whole("crops.epochs", 0, 10_000),
                recipe.Whole("crops.patches_per_image", 1, 1000),
                recipe.Number("crops.backbone_rate", 0),
                recipe.Whole("crops.frozen", 0, 5),
                recipe.Flag("crops.learn_batch_norm")),
            new WindowSettings(
                StageSettings.Read(recipe, "windows"),
                recipe.Whole("windows.steps", 0, 10_000_000),
                recipe.Number("windows.ridge", 0),
                recipe.Whole("windows.lone_patches", 0, 100_000)));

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
