using System.CommandLine;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Reports;
using HyperIqa.Core.Experiments;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Tables;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Cli.Commands;

internal sealed class EvalCommand : BiqaCommand
{
    private readonly EvalSplitOptionSet splitting = new();
    private readonly DatasetOptionSet datasets = new();
    private readonly RecipeOptionSet recipes = new();
    private readonly ComputeOptionSet computing = new();
    private readonly Option<int> seed = CommonOptions.Seed();
    private readonly Option<OutputFormat> format = CommonOptions.Format();
    private readonly Option<string> model = Text("--model", "builtin|hyperiqa|PATH", "Tests a model.");
    private readonly Option<string> predictions = Text("--predictions", "TABLE", "Tests any tool's paths and scores.");
    private readonly Option<string> scoreColumn = Text("--score-column", "NAME", "The predictions' column of scores.");
    private readonly EvalDirectionOptionSet direction = new("--", "In the predictions");
    private readonly EvalDirectionOptionSet rivalDirection = new("--against-", "For the rival");

    private readonly Option<Subset> subset =
        CommonOptions.Choice<Subset>("--subset", "Tests on one side of the data set's own split.");

    private readonly Option<string> against =
        Text("--against", "RUN|MODEL|TABLE", "Adds a paired test of whether the SRCC beats this one's.");

    private readonly Option<string> rivalColumn =
        Text("--against-score-column", "NAME", "The column of scores in the rival's table.");

    private readonly Option<bool> fast = CommonOptions.Fast();

    private readonly Option<bool> noIntervals =
        new("--no-intervals") { Description = "Skips the confidence intervals, which take most of the time." };

    private readonly Option<string> output =
        Text("--out", "RUN", "Keeps the run, for report and --against. With splits, runs/eval-DATASET by default.");

    public EvalCommand()
        : base(
            "eval",
            "Measure how well scores agree with people.",
            "biqa eval --splits 10 --dataset livec --out runs/livec",
            "biqa eval --model builtin --dataset koniq --subset test",
            "biqa eval --predictions niqe.csv --lower-score-is-better --dataset ratings.csv --against builtin")
    {
        splitting.AddTo(this);
        foreach (var option in new Option[] { model, fast, predictions, scoreColumn })
            Add(option);
        direction.AddTo(this);
        foreach (var option in new Option[] { subset, against, rivalColumn })
            Add(option);
        rivalDirection.AddTo(this);
        Add(noIntervals);
        datasets.AddTo(this);
        recipes.AddTo(this);
        Add(output);
        Add(seed);
        computing.AddTo(this);
        Add(format);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        CheckUsage(parsed);
        var (result, rival) = splitting.AnyGiven(parsed) ? OnSplits(parsed) : OnOneSet(parsed);
        foreach (var note in result.Notes)
            Messages.Note($"note: {note}");
        foreach (var warning in result.Warnings.Concat(rival?.Warnings ?? []).Distinct())
            Messages.Warning(warning);
        if (Has(parsed, predictions) && result.All.Agreement.Srcc < 0)
            Messages.Note("note: the scores run against the MOS. Check --lower-score-is-better and --lower-is-better.");

        Comparison? comparison = null;
        try
        {
            if (rival is not null && parsed.GetValue(predictions) is { } table)
                direction.RequireAgreement(parsed, table, result);
            comparison = rival is null ? null : Comparison.Of(result, rival, parsed.GetValue(against)!);
        }
        finally
        {
            // Figures that took hours are printed even if the rival turns out not to fit.
            ResultPrinter.Print(Console.Out, parsed.GetValue(format), result, comparison);
        }
        var hasUnreadable = !Has(parsed, predictions) && result.Splits.Append(result).Any(r => r.Test.Unscored > 0);
        return hasUnreadable ? ExitCode.UnreadableImages : ExitCode.Done;
    }

    private static Option<string> Text(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName };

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
        if (new[] { trains, Has(parsed, model), Has(parsed, predictions) }.Count(given => given) != 1)
            throw new BiqaException("say what to evaluate with exactly one of --splits, --model and --predictions.");
        if (!trains && recipes.AnyGiven(parsed))
            throw new BiqaException("--recipe and --set are for --splits, which trains. Leave them out.");
        if (Has(parsed, fast) && !Has(parsed, model))
            throw new BiqaException("--fast is for --model. Leave it out, or test a split's model with it.");
        if (trains && Has(parsed, subset))
            throw new BiqaException("--subset does not go with --splits. Leave it out, or use --splits official.");
        if (!Has(parsed, predictions) && (Has(parsed, scoreColumn) || direction.HigherIsBetter(parsed) is not null))
        {
            throw new BiqaException(
                "--score-column, --lower-score-is-better and --higher-score-is-better need --predictions. "
                + "Leave them out, or for a rival start them with --against-.");
        }
        if (!Has(parsed, against) && (Has(parsed, rivalColumn) || rivalDirection.HigherIsBetter(parsed) is not null))
            throw new BiqaException("the options that start with --against- need --against. Leave them out.");
        if (Array.Find([model, predictions, against, output], each => parsed.GetValue(each) == "") is { } empty)
            throw new BiqaException($"{empty.Name} is empty. Give it a path.");
    }

    private (Result, Result? Rival) OnSplits(ParseResult parsed)
    {
        var asksForMedians = splitting.AsksForMedians(parsed);
        var shared = parsed.GetValue(output) is { } folder ? new SharedRun(folder) : null;

        // Only a command that describes no evaluation at all takes the folder's data set and seed.
        var describesOne = datasets.AnyGiven(parsed) || recipes.AnyGiven(parsed) || Has(parsed, seed);
        var saved = shared is { IsStarted: true } && !describesOne ? shared.ReadProtocol() : null;
        var compute = computing.Start(parsed);
        shared ??= DefaultFolder(
            datasets.Name(parsed) ?? recipes.Choice(parsed).Load(saved: null, compute.IsCuda, _ => { }).Dataset);

        // A folder keeps its own recipe. But figures of an adapted model must not pass for those of a new one.
        var keepsRecipe = shared.IsStarted && (saved is not null
            || Recipe.Load(shared.RecipeFile).StartFrom == (recipes.Choice(parsed).StartFrom ?? ""));
        var recipe = recipes.Load(parsed, compute, keepsRecipe ? shared.RecipeFile : null);
        computing.WarnIfUnused(parsed, recipe);
        var started = shared.IsStarted ? shared.ReadProtocol() : null;
        if (started?.Identity is { } identity && computing.Read(parsed).Precision == Precision.Auto)
            compute = identity.WithPrecision(compute);

        var isOld = shared.IsOfFirstRelease;
        var dataset = saved?.Source is { } source
            ? DatasetOptionSet.Load(source, isOld)
            : datasets.Load(parsed, recipe.Dataset, isOld, started?.Source);
        var groups = shared.GroupsOf(dataset);
        var chosenSeed = saved?.Seed ?? parsed.GetValue(seed);
        var splits = splitting.Make(parsed, dataset, groups, chosenSeed);
        var tested = dataset with { Images = [.. splits.SelectMany(split => split.Test).Distinct()] };
        var rival = Rival(parsed, tested, test => OverSplits(test, splits, asksForMedians));

        using var interruption = new Interruption();
        using var farewell = interruption.Token.Register(() => Messages.Note("Stopping. Repeat the command to go on."));
        using var progress = new ProgressLine();
        var tests = new SplitEvaluation(
                shared, dataset, groups, recipe, chosenSeed, compute, progress, interruption.Token)
            .Run(splits);
        var withIntervals = !parsed.GetValue(noIntervals);
        var result = asksForMedians ? Result.Over(tests, withIntervals) : Result.Of(tests[0], withIntervals);
        if (asksForMedians || splits[0].Number is null)
            TestFiles.WriteFigures(shared.Folder, result);
        return (result, rival);

        SharedRun DefaultFolder(string nameOrTable)
        {
            var name = DatasetLoader.NameOf(nameOrTable, datasets.Options(parsed));
            return new SharedRun(Path.Combine("runs", $"eval-{Path.GetFileNameWithoutExtension(name)}"));
        }
    }

    private (Result, Result? Rival) OnOneSet(ParseResult parsed)
    {
        var folder = parsed.GetValue(output);
        if (folder is not null)
            TestFiles.RequireRoomIn(folder);
        var dataset = datasets.Name(parsed) is { } name ? datasets.Load(parsed, name) : LoadDefault(parsed);
        var synthesised = ExplorationTest.ImagesOf(dataset);
        var rival = Rival(parsed, dataset, test => Result.Of(test, withIntervals: false));
        var test = parsed.GetValue(predictions) is { } path
            ? TestTable(parsed, path, parsed.GetValue(scoreColumn), direction.HigherIsBetter(parsed) ?? true, dataset)
            : TestModel(parsed, parsed.GetValue(model)!, dataset, parsed.GetValue(fast));
        test = ExplorationTest.AddTo(test, synthesised).Warn(dataset.OutlierWarning());
        if (test.HigherScoreIsBetter != test.HigherMosIsBetter)
            Messages.Note("note: scores and MOS run in opposite directions, so signs are turned: positive is good.");

        using var progress = new ProgressLine();
        var withIntervals = !parsed.GetValue(noIntervals);
        var result = folder is null
            ? Result.Of(test, withIntervals, progress)
            : TestFiles.Write(folder, test, withIntervals, progress);
        return (result, rival);
    }

    private Dataset LoadDefault(ParseResult parsed)
    {
        var name = Recipe.Load(Recipe.Quick).Dataset;
        try
        {
            var dataset = datasets.Load(parsed, name);
            Messages.Note($"note: there is no --dataset, so {name} is tested on.");
            return dataset;
        }
        catch (BiqaException error) when (error.Message.Contains(name, StringComparison.OrdinalIgnoreCase))
        {
            throw new BiqaException(
                $"{parsed.GetValue(predictions) ?? parsed.GetValue(model)}: there are no ratings to test it against. "
                + "Name a table of people's ratings, or a published data set, with --dataset.",
                error);
        }
    }

    /// <param name="figures">Makes the result of a model or a table from its scores.</param>
    private Result? Rival(ParseResult parsed, Dataset dataset, Func<TestSet, Result> figures)
    {
        if (parsed.GetValue(against) is not { } name)
            return null;
        var isModel = ModelTest.IsModel(name);
        if (Has(parsed, rivalColumn) && (isModel || Directory.Exists(name)))
            throw new BiqaException($"--against {name} is not a table. Leave out {rivalColumn.Name}.");

        var rival = ReadRival(parsed, name, dataset, figures);
        var higherIsBetter = rivalDirection.HigherIsBetter(parsed) ?? rival.Test.HigherScoreIsBetter;
        if (higherIsBetter != rival.Test.HigherScoreIsBetter || dataset.HigherIsBetter != rival.Test.HigherMosIsBetter)
        {
            rival = rival.Splits.Count == 0
                ? Result.Of(Turned(rival), withIntervals: false)
                : Result.Over(rival.Splits.Select(Turned), withIntervals: false);
        }
        var knowsDirection = Directory.Exists(name)
            ? File.Exists(new RunFolder(name).Model) || new SharedRun(name).IsStarted
            : isModel;
        rivalDirection.RequireAgreement(parsed, name, rival, knowsDirection);
        return rival;

        TestSet Turned(Result result) =>
            result.Test with { HigherScoreIsBetter = higherIsBetter, HigherMosIsBetter = dataset.HigherIsBetter };
    }

    /// <summary>A run stands for its saved test, or for its model if it has tested none of these images.</summary>
    private Result ReadRival(ParseResult parsed, string name, Dataset dataset, Func<TestSet, Result> figures)
    {
        if (Directory.Exists(name))
        {
            var saved = TestFiles.ReadResult(name);
            if (!File.Exists(new RunFolder(name).Model))
            {
                return saved ?? throw new BiqaException(
                    $"--against {name}: this is not a run with a test or a model. Give the --out of train or eval.");
            }
            var names = dataset.Images.Select(row => (row.Name, row.Mos)).ToHashSet();
            var isAlike = !splitting.AnyGiven(parsed) || !splitting.AsksForMedians(parsed);
            if (isAlike && saved is not null && saved.Test.Images.Any(image => names.Contains((image.Name, image.Mos))))
                return saved;
        }
        return figures(ModelTest.IsModel(name)
            ? TestModel(parsed, name, dataset)
            : TestTable(parsed, name, parsed.GetValue(rivalColumn), higherIsBetter: true, dataset, rivalColumn.Name));
    }

    private Subset? Side(ParseResult parsed) => Has(parsed, subset) ? parsed.GetValue(subset) : null;

    private TestSet TestTable(
        ParseResult parsed, string path, string? column, bool higherIsBetter, Dataset dataset, string? flag = null)
    {
        if (dataset.Images.Count > Resampling.MostForBootstrap)
            Messages.Note($"Matching {path} with the {dataset.Images.Count} images of {dataset.Name}.");
        var table = ScoreTable.Read(path, column, datasets.Options(parsed).SkipBadRows, flag);
        var test = PredictionsTest.Run(
            table, higherIsBetter, dataset, Side(parsed), note => Messages.Note($"note: {note}"));
        return test with { Seed = parsed.GetValue(seed) };
    }

    private TestSet TestModel(ParseResult parsed, string name, Dataset dataset, bool isFast = false)
    {
        using var progress = new ProgressLine();
        var options = new ScoringOptions { Seed = parsed.GetValue(seed), Fast = isFast };
        return new ModelTest(computing.Read(parsed), options, progress, CancellationToken.None)
            .Run(name, dataset, Side(parsed));
    }
}
