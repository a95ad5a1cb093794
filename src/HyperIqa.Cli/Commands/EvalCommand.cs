using System.CommandLine;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Reports;
using HyperIqa.Core.Experiments;
using HyperIqa.Core.Recipes;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Tables;
using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Cli.Commands;

internal sealed class EvalCommand : BiqaCommand
{
    private readonly EvalSplitOptionSet splitting = new();
    private readonly DatasetOptionSet datasets = new();
    private readonly RecipeOptionSet recipes = new();
    private readonly ComputeOptionSet computing = new();
    private readonly Option<int> seed = CommonOptions.Seed();
    private readonly Option<OutputFormat> format = CommonOptions.Format();
    private readonly Option<string> model = Text("--model", "FILE|builtin", "Tests a model.");
    private readonly Option<string> predictions = Text("--predictions", "TABLE", "Tests any tool's paths and scores.");
    private readonly Option<string> scoreColumn = Text("--score-column", "NAME", "The predictions' column of scores.");

    private readonly Option<bool> lowerScoreIsBetter =
        new("--lower-score-is-better") { Description = "In the predictions, a lower score means a better image." };

    private readonly Option<Subset> subset =
        CommonOptions.Choice<Subset>("--subset", "Tests on one side of the data set's own split.");

    private readonly Option<string> against =
        Text("--against", "RUN|MODEL|TABLE", "Adds a paired test of whether the SRCC beats this one's.");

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
        foreach (var option in new Option[] { model, predictions, scoreColumn, lowerScoreIsBetter, subset, against })
            Add(option);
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
        if (rival?.All.Agreement.Srcc < 0)
            Messages.Warning("the rival's SRCC is negative. If its lower scores are better, save it as a run first.");

        Comparison? comparison = null;
        try
        {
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

    private static bool IsModel(string name) =>
        name == ModelFile.Builtin || Path.GetExtension(name) is ".safetensors" or ".pth" or ".pt" or ".pkl";

    private static Result ReadRival(string run) => TestFiles.ReadResult(run)
        ?? throw new BiqaException($"--against {run}: this is not a run with a test. Give the --out of an evaluation.");

    private void CheckUsage(ParseResult parsed)
    {
        var trains = splitting.AnyGiven(parsed);
        if (new[] { trains, Has(parsed, model), Has(parsed, predictions) }.Count(given => given) != 1)
            throw new BiqaException("say what to evaluate with exactly one of --splits, --model and --predictions.");
        if (!trains && recipes.AnyGiven(parsed))
            throw new BiqaException("--recipe and --set are for --splits, which trains. Leave them out.");
        if (trains && Has(parsed, subset))
            throw new BiqaException("--subset does not go with --splits. Leave it out, or use --splits official.");
        if (!Has(parsed, predictions) && (Has(parsed, scoreColumn) || Has(parsed, lowerScoreIsBetter)))
            throw new BiqaException("--score-column and --lower-score-is-better need --predictions. Leave them out.");
        if (Array.Find([model, predictions, against, output], each => parsed.GetValue(each) == "") is { } empty)
            throw new BiqaException($"{empty.Name} is empty. Give it a path.");
    }

    private (Result, Result? Rival) OnSplits(ParseResult parsed)
    {
        var asksForMedians = splitting.AsksForMedians(parsed);
        var rival = parsed.GetValue(against) is { } name ? ReadRival(name) : null;
        var shared = parsed.GetValue(output) is { } folder ? new SharedRun(folder) : null;

        // Only a command that describes no evaluation at all takes the folder's. Any other must match it in full.
        var describesOne = datasets.AnyGiven(parsed) || recipes.AnyGiven(parsed) || Has(parsed, seed);
        var saved = shared is { IsStarted: true } && !describesOne ? shared.ReadProtocol() : null;
        var compute = computing.Start(parsed);
        var recipe = recipes.Load(parsed, compute, saved is null ? null : shared!.RecipeFile);
        var dataset = saved?.Source is { } source
            ? DatasetOptionSet.Load(source)
            : datasets.Load(parsed, recipe.Dataset);
        var groups = ImageGroups.Of(dataset, DatasetCheck.Require(dataset));
        var chosenSeed = saved?.Seed ?? parsed.GetValue(seed);
        var splits = splitting.Make(parsed, dataset, groups, chosenSeed);
        shared ??= new SharedRun(Path.Combine("runs", $"eval-{Path.GetFileNameWithoutExtension(dataset.Name)}"));

        using var interruption = new Interruption();
        using var farewell = interruption.Token.Register(() => Messages.Note("Stopping. Repeat the command to go on."));
        using var progress = new ProgressLine();
        var tests = new SplitEvaluation(
                shared, dataset, groups, recipe, chosenSeed, compute, progress, interruption.Token)
            .Run(splits);
        var result = asksForMedians ? Result.Over(tests) : Result.Of(tests[0]);
        if (asksForMedians || splits[0].Number is null)
            TestFiles.WriteFigures(shared.Folder, result);
        return (result, rival);
    }

    private (Result, Result? Rival) OnOneSet(ParseResult parsed)
    {
        var folder = parsed.GetValue(output);
        if (folder is not null)
            TestFiles.RequireRoomIn(folder);
        var dataset = datasets.Load(parsed, datasets.Name(parsed) ?? Recipe.Load(Recipe.Quick).Dataset);
        var synthesised = ExplorationTest.ImagesOf(dataset);
        var rival = parsed.GetValue(against) switch
        {
            null => null,
            var run when Directory.Exists(run) => ReadRival(run),
            var file when IsModel(file) => Result.Of(TestModel(parsed, file, dataset)),
            var table => Result.Of(TestTable(parsed, ScoreTable.Read(table), higherIsBetter: true, dataset)),
        };
        var test = parsed.GetValue(predictions) is { } path
            ? TestTable(
                parsed,
                ScoreTable.Read(path, parsed.GetValue(scoreColumn), datasets.Options(parsed).SkipBadRows),
                !parsed.GetValue(lowerScoreIsBetter),
                dataset)
            : TestModel(parsed, parsed.GetValue(model)!, dataset);
        test = ExplorationTest.AddTo(test, synthesised);
        if (test.HigherScoreIsBetter != test.HigherMosIsBetter)
            Messages.Note("note: scores and MOS run in opposite directions, so signs are turned: positive is good.");
        return (folder is null ? Result.Of(test) : TestFiles.Write(folder, test), rival);
    }

    private Subset? Side(ParseResult parsed) => Has(parsed, subset) ? parsed.GetValue(subset) : null;

    private TestSet TestTable(ParseResult parsed, ScoreTable table, bool higherIsBetter, Dataset dataset)
    {
        var test = PredictionsTest.Run(
            table, higherIsBetter, dataset, Side(parsed), note => Messages.Note($"note: {note}"));
        return test with { Seed = parsed.GetValue(seed) };
    }

    private TestSet TestModel(ParseResult parsed, string name, Dataset dataset)
    {
        var (file, side) = (ModelReader.Read(name), Side(parsed));
        var rows = dataset with { Images = DataSplit.Side(dataset, side) };
        DatasetCheck.Require(rows);
        if (side is not null)
            DatasetOptionSet.WarnOfLeaks(DatasetCheck.Run(dataset));

        using var progress = new ProgressLine();
        var options = new ScoringOptions { Seed = parsed.GetValue(seed) };
        var test = new ModelTest(computing.Read(parsed), options, progress, CancellationToken.None)
            .Run(file, rows, ImageGroups.Of(dataset, check: null));
        var leak = ModelTest.Leak(name, file.Info.TrainedOn, dataset.Name, side);
        return test with
        {
            Scorer = name,
            Subset = DataSplit.Name(side),
            Warnings = leak is null ? test.Warnings : [leak, .. test.Warnings],
        };
    }
}
