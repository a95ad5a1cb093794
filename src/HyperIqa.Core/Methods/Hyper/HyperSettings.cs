using HyperIqa.Core.Methods.Hyper.OfflineAdaptFaults;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Synthesis;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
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
internal sealed record HeadStageSettings : StageSettings
{
    public HeadStageSettings(Recipe recipe, string section)
        : base(Read(recipe, section))
    {
        Loss = QualityLoss.Read(recipe, section);
        DistortionRate = recipe.Number($"{section}.distortion_rate", 0);
        HyperRate = recipe.Number($"{section}.hyper_rate", 0);
    }

    public QualityLoss Loss { get; }

    public double DistortionRate { get; }

    public double HyperRate { get; }

    /// <summary>The learning rate of a tensor that is not the backbone's.</summary>
    public double HeadRate(string name) =>
        name.StartsWith("standard.", StringComparison.Ordinal) || KernelTerms.Owns(name) ? 0
        : name == HyperTraining.Offsets || name.StartsWith("res.lda", StringComparison.Ordinal) ? DistortionRate
        : HyperRate;
}

/// <param name="Frozen">How many of the stem and the four layers stay as they are.</param>
internal sealed record CropSettings(
    HeadStageSettings Stage, int Epochs, int PatchesPerImage, double BackboneRate, int Frozen, bool LearnBatchNorm);

internal sealed record WindowSettings(HeadStageSettings Stage, int Steps, double Ridge, int LonePatches);

/// <summary>A HyperIQA recipe, checked.</summary>
/// <param name="StartFrom">The model to adapt, or null to train a new one.</param>
internal sealed record HyperSettings(
    string? StartFrom,
    BackboneChoice Backbone,
    bool Int8,
    bool MultiScale, bool Hyper, Pooling Pooling, HeadStart Start,
    int ShortSide, int TestPatches, CropSettings Crops, WindowSettings Windows, ExemplarSettings Exemplars,
    FaultSettings Faults)
{
    public bool TrainsOnWindows => Windows.Steps > 0;

    public static HyperSettings Read(Recipe recipe)
    {
        var settings = new HyperSettings(
            recipe.Text("start_from") is { Length: > 0 } model ? model : null,
            BackboneChoice.Read(recipe),
            recipe.Flag("network.int8"),
            recipe.Flag("network.multi_scale"),
            recipe.Flag("network.hyper"),
            recipe.Choice<Pooling>("network.pooling"),
            recipe.Choice<HeadStart>("network.start"),
            recipe.Integer("images.short_side", HyperArchitecture.PatchSize, 1024),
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
                recipe.Integer("windows.lone_patches", 0, 100_000)),
            ExemplarSettings.Read(recipe),
            FaultSettings.Read(recipe));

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
        if (settings.Exemplars is { IsOn: false, SeriesImages: > 0 })
            throw recipe.Wrong("exemplars.ladders", "Ladders need exemplars. Raise exemplars.penalty, or set it to 0.");
        if (ShippedModels.IsName(settings.Backbone.Source) && settings.Crops.Epochs > 0)
            throw recipe.Wrong("network.backbone", "That backbone cannot learn. Use resnet50, or no crops.epochs.");
        if (settings is { Int8: true, Crops.Epochs: > 0 })
            throw recipe.Wrong("network.int8", "Only a frozen backbone can be int8. Set crops.epochs to 0.");
        if (settings is { Faults.IsOn: true, Exemplars.IsOn: false })
            throw recipe.Wrong("faults.copies", "Faults need exemplars. Raise exemplars.penalty, or set it to 0.");
        if (settings is { StartFrom: not null } and not { Exemplars: { IsOn: true, SeriesImages: 0 }, Crops.Epochs: 0 })
            throw recipe.Wrong("start_from", "That needs exemplars, and no ladders or crops. Use the adapt recipe.");
        return settings;
    }

    public DistortionSeries[] Series(Dataset rows, int seed) =>
        DistortionSeries.Choose(rows, Exemplars.SeriesImages, Exemplars.SeriesTypes, seed);

    /// <summary>The network to train on these rows: a new one, or the model's with room for more exemplars.</summary>
    public HyperArchitecture Architecture(StartingPoint start, Dataset rows)
    {
        var before = start.Model is null
            ? new HyperArchitecture(start.Backbone.Layout, MultiScale, Hyper, Pooling, Start == HeadStart.Averages)
            : HyperArchitecture.Of(start.Model);
        var faultExemplars = FaultFit.Count(FittedRows(rows), Faults);
        return before with
        {
            Exemplars = before.Exemplars + ExemplarCount(rows),
            ExemplarAxes = before.Exemplars > 0 ? before.ExemplarAxes : Math.Min(Exemplars.Axes, FittedRows(rows)),
            FaultExemplars = Faults.IsOn ? faultExemplars : before.FaultExemplars,
            FaultAxes = Faults.IsOn ? Math.Min(Faults.Axes, faultExemplars) : before.FaultAxes,
        };
    }

    /// <summary>How many of the rows the regressions in closed form are solved on.</summary>
    public int FittedRows(Dataset rows) =>
        Exemplars.IsOn ? Math.Min(rows.Images.Count, Exemplars.MaxImages) : rows.Images.Count;

    /// <summary>How many patches are run both with and without their surroundings.</summary>
    public int LonePatches(Dataset rows) => StartFrom is null ? Math.Min(Windows.LonePatches, FittedRows(rows)) : 0;

    /// <summary>One for each fitted row and each level of a distortion series, and two for each lone patch.</summary>
    public int ExemplarCount(Dataset rows) => Exemplars.IsOn
        ? FittedRows(rows) + (2 * LonePatches(rows)) + (Series(rows, seed: 0).Length * DistortionSeries.Levels)
        : 0;
}
