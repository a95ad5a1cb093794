using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Experiments;
using HyperIqa.Core.Recipes;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Cli.Eval;

internal sealed class EvalCommand : BiqaCommand
{
    private const string AllRows = "all";

    private readonly EvalSplitOptionSet splitting = new();
    private readonly EvalSourceOptionSet scorers = new();
    private readonly DatasetOptionSet datasets = new();
    private readonly RecipeOptionSet recipes = new();
    private readonly ComputeOptionSet computing = new();
    private readonly Option<int> seed = CommonOptions.Seed();

    private readonly Option<ResultFormat> format =
        CommonOptions.Choice<ResultFormat>("--format", "How results are written.");

    private readonly Option<string[]> subset = RepeatedOption.Text(
        "--subset", $"train|validation|test|{AllRows}", "Tests on one side of the data set's own split.");

    private readonly Option<bool> noIntervals =
        new("--no-intervals") { Description = "Skips the confidence intervals, which take most of the time." };

    private readonly Option<string> output = new("--out")
    {
        Description = "Keeps the run, for report and --against. With splits, runs/eval-DATASET by default. "
            + "With several models or data sets, it keeps a run for each pair, and the table in each format.",
        HelpName = "RUN",
    };

    public EvalCommand()
        : base(
            "eval",
            "Measure how well scores agree with people.",
            "biqa eval --splits 10 --dataset livec --out runs/livec",
            "biqa eval --model builtin --dataset koniq --subset test",
            "biqa eval --predictions niqe.csv --lower-score-is-better --dataset ratings.csv --against builtin",
            "biqa eval --model builtin --model hyperiqa --dataset koniq --subset test --dataset ratings.csv "
            + "--subset all --format latex")
    {
        splitting.AddTo(this);
        scorers.AddTo(this);
        Add(noIntervals);
        datasets.AddTo(
            this,
            several: "Repeat it to test on several. Give --subset, --data-root and the like once for all, or once "
            + $"for each in order, with {RepeatedOption.LeftOut} for one that needs none.");
        Add(subset);
        recipes.AddTo(this);
        Add(output);
        Add(seed);
        computing.AddTo(this);
        Add(format);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        CheckUsage(parsed);
        var (sources, against) = scorers.Read(parsed);
        if (sources.Length <= 1 && datasets.Names(parsed).Length <= 1)
            return RunOne(parsed, sources.SingleOrDefault(), against);

        var table = new TableEvaluation(Tester(parsed), !parsed.GetValue(noIntervals), parsed.GetValue(output));
        return table.Run(sources, against, LoadSets(parsed, sources[0]), parsed.GetValue(format));
    }

    private static bool Has(ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    /// <summary>A rival's scores of each split's test images.</summary>
    private static Result OverSplits(TestSet rival, DataSplit[] splits, bool asksForMedians)
    {
        var scored = rival.Images.ToDictionary(image => image.Name);
        var tests = splits.Select(split => rival with
        {
            Split = split.Number,
            Images = [.. split.Test.Select(row => scored.GetValueOrDefault(row.Name)).OfType<ScoredImage>()],
        });
        return asksForMedians ? Result.Over(tests, withIntervals: false) : Result.Of(tests.First(), false);
    }

    private void CheckUsage(ParseResult parsed)
    {
        var trains = splitting.AnyGiven(parsed);
        if (trains == scorers.AnyGiven(parsed))
        {
            throw new BiqaException(
                "say what to evaluate in exactly one of two ways: with --splits, or with --model and --predictions.");
        }
        if (!trains && !recipes.Choice(parsed).IsDefault)
            throw new BiqaException("--recipe and --set are for --splits, which trains. Leave them out.");
        if (trains && Has(parsed, subset))
            throw new BiqaException("--subset does not go with --splits. Leave it out, or use --splits official.");
        if (trains && datasets.Names(parsed).Length > 1)
            throw new BiqaException("--splits takes one --dataset. Run it for each, and join them with biqa report.");
        if (parsed.GetValue(output) == "")
            throw new BiqaException($"{output.Name} is empty. Give it a path.");
    }

    /// <param name="source">Null for a model that is trained on splits.</param>
    private ExitCode RunOne(ParseResult parsed, ScoreSource? source, ScoreSource? against)
    {
        var (result, rival) = source is null ? OnSplits(parsed, against) : OnOneSet(parsed, source, against);
        foreach (var note in result.Notes)
            Messages.Note($"note: {note}");
        foreach (var warning in result.Warnings.Concat(rival?.Warnings ?? []).Distinct())
            Messages.Warning(warning);
        var isTable = source is { IsTable: true };
        if (isTable && result.All.Agreement.Srcc < 0)
            Messages.Note("note: the scores run against the MOS. Check --lower-score-is-better and --lower-is-better.");

        Comparison? comparison = null;
        try
        {
            if (rival is not null && isTable)
                source!.RequireAgreement(result);
            comparison = rival is null ? null : Comparison.Of(result, rival, against!.Path);
        }
        finally
        {
            // Figures that took hours are printed even if the rival turns out not to fit.
            ResultPrinter.Print(Console.Out, parsed.GetValue(format), result, comparison);
        }
        var hasUnreadable = !isTable && result.Splits.Append(result).Any(each => each.Test.Unscored > 0);
        return hasUnreadable ? ExitCode.UnreadableImages : ExitCode.Done;
    }

    private (Result, Result? Rival) OnSplits(ParseResult parsed, ScoreSource? against)
    {
        var asksForMedians = splitting.AsksForMedians(parsed);
        using var interruption = new Interruption();
        using var notice = interruption.Token.Register(() => Messages.Note("Stopping. Repeat the command to go on."));
        using var progress = new ProgressLine();
        ExperimentRequest request = new(recipes.Choice(parsed), computing.Read(parsed), progress, interruption.Token)
        {
            Sources = datasets.Described(parsed),
            Seed = Has(parsed, seed) ? parsed.GetValue(seed) : null,
        };
        var evaluation = Experiment.OnSplits(request, new SharedRun(parsed.GetValue(output) ?? DefaultFolder(parsed)));
        var dataset = evaluation.Dataset;
        var splits = splitting.Make(parsed, dataset, evaluation.Groups, evaluation.Seed);
        var tested = dataset with { Images = [.. splits.SelectMany(split => split.Test).Distinct()] };
        var rival = against is null ? null : Tester(parsed).Rival(
            against, new TestedSet(tested), asksForMedians, test => OverSplits(test, splits, asksForMedians));

        var tests = evaluation.Run(splits);
        var withIntervals = !parsed.GetValue(noIntervals);
        var result = asksForMedians ? Result.Over(tests, withIntervals) : Result.Of(tests[0], withIntervals);
        if (asksForMedians || splits[0].Number is null)
            TestFiles.WriteFigures(evaluation.Shared.Folder, result);
        return (result, rival);
    }

    private string DefaultFolder(ParseResult parsed)
    {
        var source = datasets.Sources(parsed, recipes.Choice(parsed).Load(saved: null, false, _ => { }).Dataset)[0];
        var name = DatasetLoader.NameOf(source.NameOrTable, source.Options);
        return Path.Combine("runs", $"eval-{Path.GetFileNameWithoutExtension(name)}");
    }

    private (Result, Result? Rival) OnOneSet(ParseResult parsed, ScoreSource source, ScoreSource? against)
    {
        var folder = parsed.GetValue(output);
        if (folder is not null)
            TestFiles.RequireRoomIn(folder);
        var set = LoadSets(parsed, source)[0];
        var tester = Tester(parsed);
        var rival = against is null
            ? null
            : tester.Rival(against, set, overSplits: false, test => Result.Of(test, withIntervals: false));
        var test = tester.Test(source, set);
        if (test.HigherScoreIsBetter != test.HigherMosIsBetter)
            Messages.Note("note: scores and MOS run in opposite directions, so signs are turned: positive is good.");
        return (SourceTester.Figures(test, set, !parsed.GetValue(noIntervals), folder), rival);
    }

    private TestedSet[] LoadSets(ParseResult parsed, ScoreSource first)
    {
        var count = Math.Max(1, datasets.Names(parsed).Length);
        Subset?[] sides = [.. Enumerable.Range(0, count).Select(index => Side(parsed, index, count))];
        var loaded = datasets.Names(parsed) is [] ? [LoadDefault(parsed, first)] : datasets.Load(parsed);
        return TestedSet.AllOf(loaded, sides, datasets.Names(parsed));
    }

    private Subset? Side(ParseResult parsed, int index, int count)
    {
        var text = RepeatedOption.Pick(parsed, subset, index, count, DatasetOptionSet.Noun) ?? AllRows;
        if (text.Equals(AllRows, StringComparison.OrdinalIgnoreCase))
            return null;
        return Enum.GetNames<Subset>().Contains(text, StringComparer.OrdinalIgnoreCase)
            ? Enum.Parse<Subset>(text, ignoreCase: true)
            : throw new BiqaException($"--subset is \"{text}\". Use one of: train, validation, test, {AllRows}.");
    }

    private Dataset LoadDefault(ParseResult parsed, ScoreSource source)
    {
        var name = Recipe.Load(Recipe.Quick).Dataset;
        try
        {
            var dataset = datasets.Load(parsed, name)[0];
            Messages.Note($"note: there is no --dataset, so {name} is tested on.");
            return dataset;
        }
        catch (BiqaException error) when (error.Message.Contains(name, StringComparison.OrdinalIgnoreCase))
        {
            throw new BiqaException(
                $"{source.Path}: there are no ratings to test it against. "
                + "Name a table of people's ratings, or a published data set, with --dataset.",
                error);
        }
    }

    private SourceTester Tester(ParseResult parsed) =>
        new(() => computing.Read(parsed), parsed.GetValue(seed), datasets.SkipsBadRows(parsed));
}
