using System.CommandLine;
using HyperIqa.Core.Experiments;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Options;

/// <summary>The options of every command that trains.</summary>
internal sealed class RecipeOptionSet
{
    private readonly Option<string[]> overrides = new("--set")
    {
        Description = "Changes one setting of the recipe. It may be repeated.",
        HelpName = "KEY=VALUE",
    };

    private readonly Option<string> startFrom = new("--start-from")
    {
        Description = "Adapts this kernel model to your ratings, and keeps what it knows. A few dozen are enough.",
        HelpName = "builtin|MODEL",
    };

    /// <summary>The option --recipe, which eval may repeat.</summary>
    public Option<string[]> Recipe { get; } = RepeatedOption.Text(
        "--recipe",
        "NAME|FILE",
        "kernel/quick (the default without CUDA), paper (the default with it), quick, finetune, "
        + "another method's such as deepbqa/quick, or a TOML file.");

    public void AddTo(Command command)
    {
        command.Add(Recipe);
        command.Add(overrides);
        command.Add(startFrom);
    }

    /// <summary>One of <paramref name="count"/> recipes, with the settings that hold for all.</summary>
    public RecipeChoice Choice(ParseResult parsed, int index = 0, int count = 1)
    {
        // A path is given in full, so that the run resumes from any working folder.
        var model = parsed.GetValue(startFrom) switch
        {
            "" => throw new BiqaException("--start-from is empty. Name a model, or builtin."),
            { } path when !ShippedModels.IsMeant(path) => Path.GetFullPath(path),
            var name => name,
        };
        var recipe = RepeatedOption.Pick(parsed, Recipe, index, count, "recipe");
        return new RecipeChoice(recipe, parsed.GetValue(overrides) ?? [], model);
    }
}
