using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Report;
using HyperIqa.Core.Experiments;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;

namespace HyperIqa.Cli.Eval;

internal sealed class EvalCommand : BiqaCommand
{
    private const string AllRows = "all";

    private readonly EvalSplitOptionSet splitting = new();
    private readonly EvalSourceOptionSet scorers = new();
    private readonly DatasetOptionSet datasets = new();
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

    private readonly Option<string> plot =
        new("--plot") { Description = "Writes a scatter plot of each result, for a paper.", HelpName = "FILE.svg" };

    public EvalCommand()
        : base(
            "eval",
            "Measure how well scores agree with people.",
            "biqa eval --splits 10 --dataset livec --out runs/livec",
            "biqa eval --splits 10 --dataset livec --recipe kernel/quick --model brisque --model niqe --plot all.svg",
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
        Add(output);
        Add(plot);
        Add(seed);
        computing.AddTo(this);
        Add(format);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        var (sources, against) = scorers.Read(parsed, splitting.AnyGiven(parsed));
        CheckUsage(parsed);

        // Only training has work to save, so any other evaluation ends at once on Ctrl-C.
        using var interruption = sources.Any(source => source.Recipe is not null) ? new Interruption() : null;
        var cancel = interruption?.Token ?? default;
        using var notice = cancel.Register(() => Messages.Note("Stopping. Repeat the command to go on."));
        using var progress = new ProgressLine();
        var tester = new SourceTester(
            () => computing.Read(parsed), parsed.GetValue(seed), datasets.SkipsBadRows(parsed), cancel);
        if (sources is [var only] && datasets.Names(parsed).Length <= 1)
        {
            var (result, rival) = only.Recipe is { } recipe
                ? OfRecipe(parsed, Request(parsed, recipe, progress, cancel), against, tester)
                : OfScores(parsed, only, against, tester, LoadSets(parsed, sources, progress, cancel)[0]);
            return Print(parsed, only, result, against, rival);
        }

        var sets = LoadSets(parsed, sources, progress, cancel);
        var folder = parsed.GetValue(output) ?? (interruption is null ? null : DefaultFolder("table", sets[0].Name));
        var table = new TableEvaluation(tester, !parsed.GetValue(noIntervals), folder, (recipe, set, run) =>
        {
            var request = Request(parsed, recipe, progress, cancel) with { Seed = parsed.GetValue(seed) };
            var evaluation = Experiment.OnSplits(request, new SharedRun(run), set);
            return label => Train(parsed, evaluation, set, label);
        });
        var exitCode = table.Run(sources, against, sets, parsed.GetValue(format));
        WritePlot(parsed, table.Cells);
        return exitCode;
    }

    private static bool Has(ParseResult parsed, Option option) => parsed.GetResult(option) is { Implicit: false };

    private static string DefaultFolder(string kind, string dataset) =>
        Path.Combine("runs", $"{kind}-{Path.GetFileNameWithoutExtension(dataset)}");

    private void CheckUsage(ParseResult parsed)
    {
        var onSplits = splitting.AnyGiven(parsed);
        if (onSplits && Has(parsed, subset))
            throw new BiqaException("--subset does not go with --splits. Leave it out, or use --splits official.");
        if (onSplits && datasets.Names(parsed).Length > 1)
            throw new BiqaException("--splits takes one --dataset. Run it for each, and join them with biqa report.");
        if (parsed.GetValue(output) == "")
            throw new BiqaException($"{output.Name} is empty. Give it a path.");
        OutputPath.Check([new(plot.Name, parsed.GetValue(plot), "svg", RunCharts.SheetMark)], inputs: []);
        _ = splitting.Numbers(parsed);
    }

    private ExitCode Print(ParseResult parsed, ScoreSource source, Result result, ScoreSource? against, Result? rival)
    {
        foreach (var note in result.Notes)
            Messages.Note($"note: {note}");
        foreach (var warning in result.Warnings.Concat(rival?.Warnings ?? []).Distinct())
            Messages.Warning(warning);
        if (source.IsTable && result.All.Agreement.Srcc < 0)
            Messages.Note("note: the scores run against the MOS. Check --lower-score-is-better and --lower-is-better.");

        Comparison? comparison = null;
        try
        {
            if (rival is not null && source.IsTable)
                source.RequireAgreement(result);
            comparison = rival is null ? null : Comparison.Of(result, rival, against!.Path);
        }
        finally
        {
            // Figures that took hours are printed even if the rival turns out not to fit.
            ResultPrinter.Print(Console.Out, parsed.GetValue(format), result, comparison);
        }
        List<ReportedRun> plotted = [new(source.Path, result, [], [])];
        WritePlot(parsed, rival is null ? plotted : [.. plotted, new(against!.Path, rival, [], [])]);
        return !source.IsTable && result.IsPartial ? ExitCode.UnreadableImages : ExitCode.Done;
    }

    private void WritePlot(ParseResult parsed, List<ReportedRun> results)
    {
        if (parsed.GetValue(plot) is { } file && results.Count > 0)
            AtomicFile.WriteText(file, RunCharts.ScatterSheet(results));
    }

    private ExperimentRequest Request(
        ParseResult parsed, RecipeChoice recipe, IProgressListener progress, CancellationToken cancel) =>
        new(recipe, computing.Read(parsed), progress, cancel)
        {
            Sources = datasets.Described(parsed),
            Seed = Has(parsed, seed) ? parsed.GetValue(seed) : null,
        };

    private (Result, Result? Rival) OfRecipe(
        ParseResult parsed, ExperimentRequest request, ScoreSource? against, SourceTester tester)
    {
        var folder = parsed.GetValue(output);
        if (folder is null)
        {
            var source = datasets.Sources(parsed, request.Recipe.Load(saved: null, hasGpu: false, _ => { }).Dataset)[0];
            folder = DefaultFolder("eval", DatasetLoader.NameOf(source.NameOrTable, source.Options));
        }
        var evaluation = Experiment.OnSplits(request, new SharedRun(folder));
        var set = splitting.Make(parsed, evaluation.Dataset, evaluation.Groups, evaluation.Seed);
        var rival = against is null ? null : tester.Rival(against, set);
        return (Train(parsed, evaluation, set, label: ""), rival);
    }

    private Result Train(ParseResult parsed, SplitEvaluation evaluation, TestedSet set, string label)
    {
        using var progress = new ProgressLine(label);
        var keepsModels = splitting.KeepsModels(parsed);
        return (evaluation with { Progress = progress, IsBrief = set.Splits.Count > 1, KeepsModels = keepsModels })
            .Run(set, !parsed.GetValue(noIntervals));
    }

    private (Result, Result? Rival) OfScores(
        ParseResult parsed, ScoreSource source, ScoreSource? against, SourceTester tester, TestedSet set)
    {
        var folder = parsed.GetValue(output);
        if (folder is not null)
            TestFiles.RequireRoomIn(folder);
        var rival = against is null ? null : tester.Rival(against, set);
        var test = tester.Test(source, set);
        if (test.HigherScoreIsBetter != test.HigherMosIsBetter)
            Messages.Note("note: scores and MOS run in opposite directions, so signs are turned: positive is good.");
        var result = SourceTester.Figures(test, set, !parsed.GetValue(noIntervals), folder);
        if (folder is not null && set.Splits is not [])
            TestFiles.WriteFigures(folder, result);
        return (result, rival);
    }

    private TestedSet[] LoadSets(
        ParseResult parsed, ScoreSource[] sources, IProgressListener progress, CancellationToken cancel)
    {
        var count = Math.Max(1, datasets.Names(parsed).Length);
        Subset?[] sides = [.. Enumerable.Range(0, count).Select(index => Side(parsed, index, count))];
        var loaded = datasets.Names(parsed) is [] ? [LoadDefault(parsed, sources[0])] : datasets.Load(parsed);
        if (!splitting.AnyGiven(parsed))
            return TestedSet.AllOf([.. loaded.Zip(sides, WithSides)], sides, datasets.Names(parsed));
        loaded[0].RequireNoOutliers();
        var groups = new NearCopyFinder(computing.Read(parsed).ThreadCount, progress, cancel).Groups(loaded[0]);
        return [splitting.Make(parsed, loaded[0], groups, parsed.GetValue(seed))];

        // A table with no split of its own has the one that the first run among the sources drew for it.
        Dataset WithSides(Dataset dataset, Subset? side) =>
            side is null || dataset.Images.Any(row => row.Subset is not null)
                ? dataset
                : sources.Select(source => TestFiles.WithSplitOf(source.Path, dataset)).OfType<Dataset>()
                    .FirstOrDefault(dataset);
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
}
