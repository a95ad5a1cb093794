using HyperIqa.Core.Recipes;

namespace HyperIqa.Core.Training;

/// <summary>What the section of every stage has, in any recipe. A method derives from it to add more.</summary>
/// <param name="Name">The section's, and the stage's in the log.</param>
/// <param name="Batch">How many images, or pairs, a step takes.</param>
internal record StageSettings(string Name, int Batch, Optimisation Optimisation)
{
    public const int MaxBatch = 4096;

    public static StageSettings Read(Recipe recipe, string section, int maxBatch = MaxBatch) =>
        new(section, recipe.Integer($"{section}.batch", 1, maxBatch), Optimisation.Read(recipe, section));
}
