using System.CommandLine;
using HyperIqa.Core.Experiments;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;

namespace HyperIqa.Cli.Commands;

/// <summary>The options of every command that trains.</summary>
internal sealed class RecipeOptionSet
{
    private readonly Option<string> recipe = new("--recipe")
    {
        Description = "quick (the default without CUDA), paper (the default with it), builtin, finetune, "
            + "another method's such as deepbqa/quick, or a TOML file.",
        HelpName = "NAME|FILE",
    };

    private readonly Option<string[]> overrides = new("--set")
    {
        Description = "Changes one setting of the recipe. It may be repeated.",
        HelpName = "KEY=VALUE",
    };

    public void AddTo(Command command)
    {
        command.Add(recipe);
        command.Add(overrides);
    }

    public bool AnyGiven(ParseResult parsed) =>
        parsed.GetValue(recipe) is not null || parsed.GetValue(overrides) is [_, ..];

    /// <param name="saved">The recipe file of a run that is going on, which stands in for the default.</param>
    public Recipe Load(ParseResult parsed, Compute compute, string? saved = null) => MethodTable.LoadRecipe(
        parsed.GetValue(recipe) ?? saved ?? (compute.IsCuda ? Recipe.Paper : Recipe.Quick), parsed.GetValue(overrides));
}
