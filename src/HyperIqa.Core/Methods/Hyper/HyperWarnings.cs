using HyperIqa.Core.Recipes;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>What a HyperIQA training does otherwise than its user may expect.</summary>
internal static class HyperWarnings
{
    /// <summary>An adapted model keeps its own of these. Saved runs may set them, so they are not refused.</summary>
    private static readonly string[] KeptKeys =
    [
        "network.backbone", "network.pretrained", "network.multi_scale", "network.hyper", "network.pooling",
        "network.start", "images.short_side",
    ];

    /// <param name="adapted">The model that the training starts from, or null.</param>
    /// <param name="architecture">Of the model that it makes.</param>
    public static IEnumerable<string> Of(Recipe recipe, ModelFile? adapted, HyperArchitecture architecture)
    {
        if (architecture.FaultExemplars == 0)
        {
            yield return "This model will know no faults, so it may give a ruined picture a good score. "
                + $"A model of the recipe {Recipe.Kernel} knows them.";
        }
        if (adapted is null)
            yield break;
        if (Array.FindAll(KeptKeys, recipe.IsChanged) is [_, ..] ignored)
        {
            yield return $"warning: {adapted.Name} keeps its own network and image size when it is adapted, so these "
                + $"settings do nothing: {string.Join(", ", ignored)}. Leave them out, or --start-from.";
        }
        if (architecture.FaultExemplars > 0)
        {
            yield return "HyperIQA fits the ratings before its penalty for faults, so a rated photo with a fault may "
                + "score worse than its rating. Adapting a kernel model, such as builtin, allows for the penalty.";
        }
    }
}
