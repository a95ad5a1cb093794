using HyperIqa.Core.Recipes;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.Networks;
using static HyperIqa.Core.Methods.DeepBqa.DeepBqaArchitecture;

namespace HyperIqa.Core.Methods.DeepBqa;

/// <summary>What the two stages' sections of a recipe have in common.</summary>
/// <param name="MaxSteps">Ends the stage before its epochs do, unless it is 0.</param>
/// <param name="Batch">In images.</param>
/// <param name="Patch">The side of the patches that stand for an image, or the image's own where that is less.</param>
/// <param name="LossWeight">Multiplies the loss, which sets it against the weight decay.</param>
internal sealed record StageSettings(
    string Name, int Epochs, int MaxSteps, int Batch, int Patch, int Patches, double Rate, double LossWeight,
    Optimisation Optimisation)
{
    public static StageSettings Read(Recipe recipe, string section, int leastEpochs)
    {
        var settings = new StageSettings(
            section,
            recipe.Whole($"{section}.epochs", leastEpochs, 10_000),
            recipe.Whole($"{section}.max_steps", 0, 10_000_000),
            recipe.Whole($"{section}.batch", 1, 256),
            recipe.Whole($"{section}.patch", PatchSize, Tiles.MaxSide),
            recipe.Whole($"{section}.patches", 1, 64),
            recipe.Number($"{section}.rate", 0),
            recipe.Number($"{section}.loss_weight", 1e-6, 1e6),
            Optimisation.Read(recipe, section));
        return settings.Patch % Detail.CellPixels == 0
            ? settings
            : throw recipe.Wrong($"{section}.patch", $"Use a multiple of {Detail.CellPixels}.");
    }
}

/// <summary>A DeepBQA recipe, checked.</summary>
/// <param name="TotalVariation">Its weight beside the squared error of the score (Table 3).</param>
/// <param name="ErrorRate">The first subnetwork's learning rate in the second stage.</param>
internal sealed record DeepBqaSettings(
    DeepBqaArchitecture Architecture, int ShortSide, StageSettings Error, StageSettings Sensitivity,
    double TotalVariation, double RegressorRate, double ErrorRate)
{
    /// <summary>Names the first stage's own data set, or is empty for the training rows.</summary>
    public const string ErrorSetKey = "error.dataset";

    public static DeepBqaSettings Read(Recipe recipe)
    {
        var sensitivity = StageSettings.Read(recipe, DeepBqaArchitecture.Sensitivity, leastEpochs: 0);
        return new DeepBqaSettings(
            new DeepBqaArchitecture(
                ParseWidths(recipe.Text("network.widths")) ?? throw recipe.Wrong(
                    "network.widths", $"List {HiddenLayers} whole numbers, each from 1 to {MaxWidth}."),
                recipe.Flag("network.reliability"),
                recipe.Number("network.reliability_unit", MinUnit, MaxUnit),
                HasSensitivity: sensitivity.Epochs > 0),
            recipe.Whole("images.short_side", PatchSize, 2048),
            StageSettings.Read(recipe, DeepBqaArchitecture.Error, leastEpochs: 1),
            sensitivity,
            recipe.Number("sensitivity.total_variation", 0),
            recipe.Number("sensitivity.regressor_rate", 0),
            recipe.Number("sensitivity.error_rate", 0));
    }
}
