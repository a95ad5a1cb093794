using System.CommandLine;
using HyperIqa.Core.Experiments;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Options;

/// <summary>The options of every command that trains.</summary>
internal sealed class RecipeOptionSet
{
    private readonly Option<string> recipe = new("--recipe")
    {
        Description = "kernel/quick (the default without CUDA), paper (the default with it), quick, finetune, "
            + "another method's such as deepbqa/quick, or a TOML file.",
        HelpName = "NAME|FILE",
    };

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

    public void AddTo(Command command)
    {
        command.Add(recipe);
        command.Add(overrides);
        command.Add(startFrom);
    }

    public RecipeChoice Choice(ParseResult parsed)
    {
        // A path is given in full, so that the run resumes from any working folder.
        var model = parsed.GetValue(startFrom) switch
        {
            "" => throw new BiqaException("--start-from is empty. Name a model, or builtin."),
            { } path when !ShippedModels.IsMeant(path) => Path.GetFullPath(path),
            var name => name,
        };
        return new RecipeChoice(parsed.GetValue(recipe), parsed.GetValue(overrides) ?? [], model);
    }
}
