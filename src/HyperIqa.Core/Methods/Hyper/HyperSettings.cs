using HyperIqa.Core.Recipes;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Distortions;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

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
        recipe.Integer($"{section}.batch", 1, 4096),
        QualityLoss.Read(recipe, section),
        Optimisation.Read(recipe, section),
        recipe.Number($"{section}.distortion_rate", 0),
        recipe.Number($"{section}.hyper_rate", 0));

    /// <summary>The learning rate of a tensor that is not the backbone's.</summary>
    public double HeadRate(string name) =>
        name.StartsWith("standard.", StringComparison.Ordinal) || KernelRegression.Owns(name) ? 0
        : name == HyperTraining.Offsets || name.StartsWith("res.lda", StringComparison.Ordinal) ? DistortionRate
        : HyperRate;
}

/// <param name="Frozen">How many of the stem and the four layers stay as they are.</param>
internal sealed record CropSettings(
    StageSettings Stage, int Epochs, int PatchesPerImage, double BackboneRate, int Frozen, bool LearnBatchNorm);

internal sealed record WindowSettings(StageSettings Stage, int Steps, double Ridge, int LonePatches);

/// <param name="Penalty">Of the first data set's rows, and of pairs. At 0 there are no exemplars.</param>
/// <param name="LaterPenalty">Of the rows of every data set after the first.</param>
/// <param name="Spread">The images' mean squared distance from their centre. The larger, the more local.</param>
/// <param name="Margin">The least gap between two rungs of a ladder, in deviations of the scores.</param>
internal sealed record ExemplarSettings(
    double Penalty, double LaterPenalty, double Spread, int Axes,
    int LadderImages, Distortion[] LadderTypes, double Margin)
{
    /// <summary>Below this, rounding can leave the regression with no solution.</summary>
    private const double LeastPenalty = 1e-3;

    public bool IsOn => Penalty > 0;

    public static ExemplarSettings Read(Recipe recipe)
    {
        var names = recipe.Text("exemplars.ladder_types")
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var types = names.Select(name => Distortion.Named(name) ?? throw recipe.Wrong(
            "exemplars.ladder_types", $"Use some of {string.Join(", ", Distortion.All)}, with commas between."));
        return new(
            recipe.Number("exemplars.penalty", 0) == 0 ? 0 : recipe.Number("exemplars.penalty", LeastPenalty, 1000),
            recipe.Number("exemplars.later_penalty", LeastPenalty, 1000),
            recipe.Number("exemplars.spread", 0.01, 10),
            recipe.Integer("exemplars.axes", 1, 1024),
            recipe.Integer("exemplars.ladders", 0, KernelRegression.MaxExemplars),
            [.. types.Distinct()],
            recipe.Number("exemplars.margin", 0, 10));
    }
}

/// <summary>A HyperIQA recipe, checked.</summary>
internal sealed record HyperSettings(
    BackboneChoice Backbone, bool MultiScale, bool Hyper, Pooling Pooling, HeadStart Start,
    int ShortSide, int TestPatches, CropSettings Crops, WindowSettings Windows, ExemplarSettings Exemplars)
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
            recipe.Integer("images.short_side", HyperArchitecture.PatchSize, 1024),
            recipe.Integer("images.test_patches", 1, Preprocessing.MaxPatches),
            new CropSettings(
                StageSettings.Read(recipe, "crops"),
                recipe.Integer("crops.epochs", 0, 10_000),
                recipe.Integer("crops.patches_per_image", 1, 1000),
                recipe.Number("crops.backbone_rate", 0),
                recipe.Integer("crops.frozen", 0, 5),
                recipe.Flag("crops.learn_batch_norm")),
            new WindowSettings(
                StageSettings.Read(recipe, "windows"),
                recipe.Integer("windows.steps", 0, 10_000_000),
                recipe.Number("windows.ridge", 0),
                recipe.Integer("windows.lone_patches", 0, 100_000)),
            ExemplarSettings.Read(recipe));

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
        if (settings.Exemplars.IsOn && !(settings.TrainsOnWindows && settings.Windows.Ridge > 0))
            throw recipe.Wrong("exemplars.penalty", "Exemplars need windows.steps and windows.ridge. Set it to 0.");
        if (settings.Exemplars is { IsOn: false, LadderImages: > 0 })
            throw recipe.Wrong("exemplars.ladders", "Ladders need exemplars. Raise exemplars.penalty, or set it to 0.");
        return settings;
    }

    public Ladder[] Ladders(Dataset rows, int seed) =>
        Ladder.Choose(rows, Exemplars.LadderImages, Exemplars.LadderTypes, seed);

    /// <summary>One for each image, each rung of a ladder, and each lone patch with and without surroundings.</summary>
    public int ExemplarCount(Dataset rows) => Exemplars.IsOn
        ? rows.Images.Count + (2 * Math.Min(Windows.LonePatches, rows.Images.Count))
            + (Ladders(rows, seed: 0).Length * Ladder.Rungs)
        : 0;
}
