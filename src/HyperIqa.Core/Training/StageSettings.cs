using HyperIqa.Core.Recipes;

namespace HyperIqa.Core.Training;

/// <summary>What the section of every stage has, in any recipe. A method derives from it to add more.</summary>
internal class StageSettings(Recipe recipe, string section, int maxBatch = StageSettings.MaxBatch)
{
    public const int MaxBatch = 4096;

    /// <summary>The section's name, which is also the stage's in the log.</summary>
    public string Name { get; } = section;

    /// <summary>How many images, or pairs, a step takes.</summary>
    public int Batch { get; } = recipe.Integer($"{section}.batch", 1, maxBatch);

    public Optimisation Optimisation { get; } = Optimisation.Read(recipe, section);
}
