using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Core.Experiments;

namespace HyperIqa.Cli.Eval;

/// <summary>The options that name the models, the tables of predictions and the recipes to test.</summary>
internal sealed class EvalSourceOptionSet
{
    private const string Brisque = "brisque";

    private readonly RecipeOptionSet recipes = new();

    private readonly Option<string[]> model = RepeatedOption.Text(
        "--model", "builtin|hyperiqa|niqe|PATH", "Tests a model. Repeat it for a table of several.");

    private readonly Option<bool> fast = CommonOptions.Fast();

    private readonly Option<string[]> predictions = RepeatedOption.Text(
        "--predictions",
        "TABLE",
        "Tests any tool's paths and scores. Repeat it for several. "
        + "Give --score-column and a direction once for all, or once for each in order.");

    private readonly Option<string[]> scoreColumn =
        RepeatedOption.Text("--score-column", "NAME", "The predictions' column of scores.");

    private readonly EvalDirectionOptionSet direction = new("--", "In the predictions");
    private readonly EvalDirectionOptionSet rivalDirection = new("--against-", "For the rival");

    private readonly Option<string> against = new("--against")
    {
        Description = "Adds a paired test of whether the SRCC beats this one's. Of several, the first by default.",
        HelpName = "RUN|MODEL|TABLE",
    };

    private readonly Option<string> rivalColumn = new("--against-score-column")
    {
        Description = "The column of scores in the rival's table.",
        HelpName = "NAME",
    };

    public void AddTo(Command command)
    {
        foreach (var option in new Option[] { model, fast, predictions, scoreColumn })
            command.Add(option);
        direction.AddTo(command);
        command.Add(against);
        command.Add(rivalColumn);
        rivalDirection.AddTo(command);
        recipes.AddTo(command);
    }

    /// <param name="onSplits">Whether there are splits to train on.</param>
    /// <returns>What to test, in the order of the command line, and the value of --against.</returns>
    public (ScoreSource[] Sources, ScoreSource? Rival) Read(ParseResult parsed, bool onSplits)
    {
        CheckUsage(parsed);
        var recipeCount = Values(parsed, recipes.Recipe).Length;
        var queues = new Dictionary<Option<string[]>, Queue<ScoreSource>>
        {
            [model] = new(Values(parsed, model).Select(path => Model(parsed, path, onSplits))),
            [predictions] = new(Values(parsed, predictions).Select((_, index) => Table(parsed, index))),
            [recipes.Recipe] = new(Enumerable.Range(0, recipeCount)
                .Select(index => Trained(recipes.Choice(parsed, index, recipeCount)))),
        };
        List<ScoreSource> sources =
        [
            .. RepeatedOption.InOrder(parsed, [.. queues.Keys]).Select(option =>
                queues[option].TryDequeue(out var source)
                    ? source
                    : throw new BiqaException($"one {option.Name} has no value. Give it a path.")),
        ];
        if (recipeCount == 0 && (!recipes.Choice(parsed).IsDefault || onSplits && sources is []))
            sources.Insert(0, Trained(recipes.Choice(parsed)));
        if (sources is [])
            throw new BiqaException("say what to evaluate: pass --model or --predictions, or --splits to train.");
        return onSplits || sources.TrueForAll(source => source.Recipe is null)
            ? ([.. sources], Rival(parsed))
            : throw new BiqaException("--recipe and --set are for --splits, which trains. Leave them out.");
    }

    private static string[] Values(ParseResult parsed, Option<string[]> option) => parsed.GetValue(option) ?? [];

    private ScoreSource Trained(RecipeChoice recipe)
    {
        var name = recipe.Name ?? (recipe.StartFrom is { } start ? $"{start}, adapted" : "the default recipe");
        return new ScoreSource(name, IsTable: false, rivalDirection.Advice) { Recipe = recipe };
    }

    private ScoreSource Model(ParseResult parsed, string path, bool onSplits)
    {
        if (path != Brisque || Path.Exists(path))
            return new ScoreSource(path, IsTable: false, rivalDirection.Advice) { IsFast = parsed.GetValue(fast) };
        return onSplits ? Trained(new RecipeChoice($"{Brisque}/quick", [])) : throw new BiqaException(
            $"BRISQUE has no fixed model: it learns from ratings. Pass --splits 10 --model {Brisque}.");
    }

    private ScoreSource Table(ParseResult parsed, int index)
    {
        var paths = Values(parsed, predictions);
        var advice = direction.Advice + (paths.Length > 1 ? ", once for each table" : "");
        return new ScoreSource(paths[index], IsTable: true, advice)
        {
            Column = RepeatedOption.Pick(parsed, scoreColumn, index, paths.Length, "table"),
            HigherIsBetter = direction.HigherIsBetter(parsed, index, paths.Length),

            // One flag for several tables may have been meant for only the one that it follows.
            IsDirectionStated = direction.TimesGiven(parsed) >= paths.Length,
        };
    }

    private ScoreSource? Rival(ParseResult parsed)
    {
        if (parsed.GetValue(against) is not { } path)
            return null;
        var isTable = !ModelTest.IsModel(path);
        if (!isTable && parsed.GetValue(rivalColumn) is not null)
            throw new BiqaException($"--against {path} is not a table. Leave out {rivalColumn.Name}.");
        return new ScoreSource(path, isTable, rivalDirection.Advice)
        {
            Column = parsed.GetValue(rivalColumn),
            ColumnFlag = rivalColumn.Name,
            HigherIsBetter = rivalDirection.HigherIsBetter(parsed),
            IsDirectionStated = rivalDirection.TimesGiven(parsed) > 0,
        };
    }

    private void CheckUsage(ParseResult parsed)
    {
        if (parsed.GetResult(fast) is { Implicit: false } && Values(parsed, model) is [])
            throw new BiqaException("--fast is for --model. Leave it out, or test a split's model with it.");
        if (Values(parsed, predictions) is [] && Values(parsed, scoreColumn).Length + direction.TimesGiven(parsed) > 0)
        {
            throw new BiqaException(
                "--score-column, --lower-score-is-better and --higher-score-is-better need --predictions. "
                + "Leave them out, or for a rival start them with --against-.");
        }
        var describesRival = parsed.GetValue(rivalColumn) is not null || rivalDirection.TimesGiven(parsed) > 0;
        if (parsed.GetValue(against) is null && describesRival)
            throw new BiqaException("the options that start with --against- need --against. Leave them out.");
        foreach (var option in new Option[] { model, predictions, against })
        {
            if (parsed.GetResult(option)?.Tokens.Any(token => token.Value == "") ?? false)
                throw new BiqaException($"{option.Name} is empty. Give it a path.");
        }
    }
}
