using HyperIqa.Core.Recipes;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods.Kernel;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Experiments;

/// <summary>What a user has said of the recipe, and the recipe that follows from it.</summary>
/// <param name="Name">Null if none was named.</param>
/// <param name="Settings">Each is KEY=VALUE.</param>
/// <param name="StartFrom">The model to adapt, as the recipe is to name it.</param>
internal sealed record RecipeChoice(string? Name, IReadOnlyList<string> Settings, string? StartFrom = null)
{
    /// <param name="saved">The recipe file of a folder that was started, which stands in for the default.</param>
    /// <param name="note">Hears which method that is, and how to ask for the other.</param>
    public Recipe Load(string? saved, bool hasGpu, Action<string> note)
    {
        string[] settings = StartFrom is null ? [.. Settings] : [.. Settings, $"start_from={StartFrom}"];
        var recipe = (Name ?? saved) is { } name ? MethodTable.LoadRecipe(name, settings)
            : StartFrom is not null ? MethodTable.LoadRecipe(ToAdapt(StartFrom, note), settings)
            : Default(hasGpu, note);
        note($"The method is {recipe.MethodName}. " + recipe.MethodName switch
        {
            KernelArchitecture.Method => $"For HyperIQA, pass --recipe {Recipe.Offline} or --recipe {Recipe.Paper}.",
            _ => $"For biqa's own, which is quick on a CPU, pass --recipe {Recipe.Kernel}.",
        });
        return recipe;
    }

    /// <summary>
    /// Scripts pass HyperIQA's settings, such as crops.epochs, with no recipe. A setting that both methods have counts
    /// as HyperIQA's, unless it comes with one that only the kernel method has.
    /// </summary>
    private bool SetsHyperIqa()
    {
        var keys = Settings.Select(setting => setting.Split('=')[0].Trim()).Where(key => key != "dataset").ToList();
        var (hyper, kernel) = (Recipe.Load(Recipe.Quick), Recipe.Load(Recipe.Kernel));
        return keys.Exists(hyper.Has) && !keys.Exists(key => kernel.Has(key) && !hyper.Has(key));
    }

    private string ToAdapt(string model, Action<string> note)
    {
        if (model == ShippedModels.Builtin && SetsHyperIqa())
        {
            note($"These are HyperIQA's settings, so they adapt the model {ShippedModels.HyperIqa}.");
            return Recipe.Adapt;
        }
        return ModelReader.Read(model).Info.Method == KernelArchitecture.Method ? Recipe.Kernel : Recipe.Adapt;
    }

    private Recipe Default(bool hasGpu, Action<string> note)
    {
        if (hasGpu)
            return MethodTable.LoadRecipe(Recipe.Paper, Settings);
        if (!SetsHyperIqa())
            return MethodTable.LoadRecipe(Recipe.Kernel, Settings);
        var (name, recipe) = OfflineOrQuick();
        note($"These are HyperIQA's settings, so they change its recipe {name}.");
        return recipe;
    }

    /// <summary>Some settings, such as crops.epochs, make sense on a CPU only for the quick recipe.</summary>
    private (string Name, Recipe Recipe) OfflineOrQuick()
    {
        try
        {
            return (Recipe.Offline, MethodTable.LoadRecipe(Recipe.Offline, Settings));
        }
        catch (BiqaException)
        {
            return (Recipe.Quick, MethodTable.LoadRecipe(Recipe.Quick, Settings));
        }
    }
}
