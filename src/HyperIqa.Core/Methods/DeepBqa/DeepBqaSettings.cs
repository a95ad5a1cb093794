using HyperIqa.Core.Recipes;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.Patches;
using static HyperIqa.Core.Methods.DeepBqa.DeepBqaArchitecture;

namespace HyperIqa.Core.Methods.DeepBqa;

/// <summary>What the two stages' sections of a recipe have in common.</summary>
internal sealed class PatchStageSettings(Recipe recipe, string section, int leastEpochs)
    : StageSettings(recipe, section, maxBatch: 256)
{
    public int Epochs { get; } = recipe.Integer($"{section}.epochs", leastEpochs, 10_000);

    /// <summary>Ends the stage before its epochs do, unless it is 0.</summary>
    public int MaxSteps { get; } = recipe.Integer($"{section}.max_steps", 0, 10_000_000);

    /// <summary>The side of the patches that stand for an image, or the image's own where that is less.</summary>
    public int Patch { get; } = recipe.Multiple($"{section}.patch", Detail.CellPixels, PatchSize, Tiles.MaxSide);

    public int Patches { get; } = recipe.Integer($"{section}.patches", 1, 64);

    public double Rate { get; } = recipe.Number($"{section}.rate", 0);

    /// <summary>Multiplies the loss, which sets it against the weight decay.</summary>
    public double LossWeight { get; } = recipe.Number($"{section}.loss_weight", 1e-6, 1e6);
}

/// <summary>A DeepBQA recipe, checked.</summary>
/// <param name="TotalVariation">Its weight beside the squared error of the score (Table 3).</param>
/// <param name="ErrorRate">The first subnetwork's learning rate in the second stage.</param>
internal sealed record DeepBqaSettings(
    DeepBqaArchitecture Architecture, int ShortSide, PatchStageSettings Error, PatchStageSettings Sensitivity,
    double TotalVariation, double RegressorRate, double ErrorRate)
{
    /// <summary>Names the first stage's own data set, or is empty for the training rows.</summary>
    public const string ErrorSetKey = "error.dataset";

    public static DeepBqaSettings Read(Recipe recipe)
    {
        var sensitivity = new PatchStageSettings(recipe, DeepBqaArchitecture.Sensitivity, leastEpochs: 0);
        return new DeepBqaSettings(
            new DeepBqaArchitecture(
                ParseWidths(recipe.Text("network.widths")) ?? throw recipe.Wrong(
                    "network.widths", $"List {HiddenLayers} whole numbers, each from 1 to {MaxWidth}."),
                recipe.Flag("network.reliability"),
                recipe.Number("network.reliability_unit", MinUnit, MaxUnit),
                HasSensitivity: sensitivity.Epochs > 0),
            recipe.Integer("images.short_side", PatchSize, 2048),
            new PatchStageSettings(recipe, DeepBqaArchitecture.Error, leastEpochs: 1),
            sensitivity,
            recipe.Number("sensitivity.total_variation", 0),
            recipe.Number("sensitivity.regressor_rate", 0),
            recipe.Number("sensitivity.error_rate", 0));
    }
}
