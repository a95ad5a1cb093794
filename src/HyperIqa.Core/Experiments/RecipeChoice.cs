using HyperIqa.Core.Recipes;
using HyperIqa.Scoring.Methods.Kernel;

namespace HyperIqa.Core.Experiments;

/// <summary>What a user has said of the recipe, and the recipe that follows from it.</summary>
/// <param name="Name">Null if none was named.</param>
/// <param name="Settings">Each is KEY=VALUE.</param>
/// <param name="StartFrom">The model to adapt, as the recipe is to name it.</param>
internal sealed record RecipeChoice(string? Name, IReadOnlyList<string> Settings, string? StartFrom = null)
{
    public bool IsDefault => this is { Name: null, Settings: [], StartFrom: null };

    /// <param name="saved">The recipe file of a folder that was started, which stands in for the default.</param>
    /// <param name="note">Hears which method that is, and how to ask for the other.</param>
    public Recipe Load(string? saved, bool hasGpu, Action<string> note)
    {
        var name = Name ?? saved ?? (hasGpu && StartFrom is null ? Recipe.Paper : Recipe.Kernel);
        var recipe = MethodTable.LoadRecipe(
            name, StartFrom is null ? Settings : Settings.Append($"start_from={StartFrom}"));
        if (recipe.MigrationWarning is { } warning)
            note($"warning: {warning}");
        note($"The method is {recipe.MethodName}. " + recipe.MethodName switch
        {
            KernelArchitecture.Method => $"For HyperIQA, pass --recipe {Recipe.Quick} or --recipe {Recipe.Paper}.",
            _ => $"For biqa's own, which is quick on a CPU, pass --recipe {Recipe.Kernel}.",
        });
        return recipe;
    }
}
