using HyperIqa.Core.Experiments;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.Methods;

namespace HyperIqa;

/// <summary>
/// Trains and evaluates as <c>biqa train</c> and <c>biqa eval</c> do, and writes the same runs. Each call keeps its
/// thread until it ends. Progress may be reported from any thread.
/// </summary>
/// <example>
/// <code>
/// var result = Experiment.Train("ratings.csv", "runs/mine", new() { Holdout = 0.2 });
/// Console.WriteLine($"{result.Model}: SRCC {result.Agreement!.Srcc:0.000}");
/// </code>
/// </example>
public static class Experiment
{
    /// <summary>Trains a model, and tests it once on the rows that are held out.</summary>
    /// <param name="dataset">A table of images and scores, or a published data set's name.</param>
    /// <param name="run">A new or empty folder, or that of the same training, which then goes on.</param>
    /// <param name="cancellationToken">Saves a checkpoint and stops. The same call goes on from there.</param>
    /// <exception cref="BiqaException">The data set, the recipe or the folder cannot be used.</exception>
    public static ExperimentResult Train(
        string dataset, string run, ExperimentOptions? options = null, IProgress<ExperimentProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(run);
        var folder = new RunFolder(run);
        var results = TrainRun(Request(dataset, options, progress, cancellationToken), folder, options?.Holdout);
        return new ExperimentResult(folder.Model, results[0].FirstOrDefault());
    }

    /// <summary>Tests a model on a data set. A kernel or HyperIQA model needs no libtorch for it.</summary>
    /// <param name="model">A model's file, a run's folder, "builtin" or "hyperiqa".</param>
    /// <param name="dataset">A table of images and scores, or a published data set's name.</param>
    /// <exception cref="BiqaException">The model or the data set cannot be used.</exception>
    public static ExperimentResult Evaluate(
        string model, string dataset, ExperimentOptions? options = null,
        IProgress<ExperimentProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(model);
        var request = Request(dataset, options, progress, cancellationToken);
        var rows = request.Load(defaults: [], saved: [])[0];
        var scoring = new ScoringOptions { Seed = options?.Seed ?? 0 };
        var test = new ModelTest(request.Computing, scoring, request.Progress, cancellationToken)
            .Run(model, new TestedSet(rows, options is { TestRowsOnly: true } ? Subset.Test : null));
        return new ExperimentResult(model: null, Result.Of(test.Warn(rows.OutlierWarning()), withIntervals: false));
    }

    /// <summary>Trains and tests a recipe on seeded 80/20 splits, as the papers do.</summary>
    /// <param name="dataset">A table of images and scores, or a published data set's name.</param>
    /// <param name="run">A new or empty folder, or that of the same evaluation, whose ended splits are kept.</param>
    /// <param name="splits">How many.</param>
    /// <exception cref="BiqaException">The data set, the recipe or the folder cannot be used.</exception>
    public static ExperimentResult EvaluateSplits(
        string dataset, string run, int splits, ExperimentOptions? options = null,
        IProgress<ExperimentProgress>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrEmpty(run);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(splits);
        var evaluation = OnSplits(Request(dataset, options, progress, cancellationToken), new SharedRun(run));
        var drawn = Enumerable.Range(1, splits)
            .Select(number => DataSplit.Draw(evaluation.Dataset, evaluation.Groups, evaluation.Seed, number));
        var set = new TestedSet(evaluation.Dataset) { Splits = [.. drawn], HasMedians = true };
        return new ExperimentResult(model: null, evaluation.Run(set, withIntervals: true));
    }

    /// <returns>For each data set, see <see cref="HeldOutTest.OnOwnSplit"/>.</returns>
    internal static List<List<Result>> TrainRun(ExperimentRequest request, RunFolder run, double? holdout)
    {
        if (!run.IsStarted && !run.IsVacant)
            throw new BiqaException($"{run.Folder}: this is neither a run nor an empty folder. Name another.");
        var saved = run.IsStarted ? run.ReadRecord() : null;
        var (recipe, compute) = request.Start(saved is null ? null : run.RecipeFile, saved?.Identity);
        DatasetSource[] own = saved?.Source is { } first ? [first, .. saved.MoreSources ?? []] : [];
        var sets = request.Load(own is [] ? [new(recipe.Dataset, new())] : own, own);
        var seed = request.Seed ?? saved?.Seed ?? 0;
        return new TrainingPlan(sets, holdout ?? saved?.Holdout, seed, saved, request.Copies)
            .Run(recipe, run, compute, request.Progress, request.Cancel);
    }

    /// <summary>Loads and checks all that an evaluation over splits needs. It writes nothing.</summary>
    /// <param name="common">The data set and its groups, where several recipes must have the same.</param>
    internal static SplitEvaluation OnSplits(ExperimentRequest request, SharedRun shared, TestedSet? common = null)
    {
        var saved = shared.IsStarted ? shared.ReadProtocol() : null;

        // Only a request that describes no evaluation at all takes the folder's data set and seed.
        var adopted = request is { Sources: null, Seed: null, Recipe.IsDefault: true } ? saved : null;

        // A folder keeps its own recipe. But figures of an adapted model must not pass for those of a new one.
        var keepsRecipe = saved is not null
            && (adopted is not null || Recipe.Load(shared.RecipeFile).StartFrom == (request.Recipe.StartFrom ?? ""));
        var (recipe, compute) = request.Start(keepsRecipe ? shared.RecipeFile : null, saved?.Identity);
        var dataset = common?.Dataset ?? request.Load(
            [adopted?.Source ?? new(recipe.Dataset, new())], saved?.Source is { } own ? [own] : [])[0];
        var groups = common?.Groups ?? shared.GroupsOf(dataset, request.Copies);
        var seed = request.Seed ?? adopted?.Seed ?? 0;
        return new SplitEvaluation(shared, dataset, groups, recipe, seed, compute, request.Progress, request.Cancel);
    }

    private static ExperimentRequest Request(
        string dataset, ExperimentOptions? options, IProgress<ExperimentProgress>? progress, CancellationToken cancel)
    {
        ArgumentException.ThrowIfNullOrEmpty(dataset);
        options ??= new ExperimentOptions();
        if (options.Holdout is not (null or (> 0 and < 1)))
            throw new ArgumentException("Holdout must be between 0 and 1.", nameof(options));
        if (options.Threads < 1)
            throw new ArgumentException("Threads must be at least 1.", nameof(options));
        var reading = new DatasetOptions
        {
            DataRoot = options.DataRoot,
            SkipBadRows = options.SkipBadRows,
            KeepOutliers = options.KeepOutliers,
            Unrated = options.Unrated,
            IgnoreNearCopies = options.IgnoreNearCopies,
        };
        var computing = new ComputeOptions(options.Device, options.Precision, options.Threads);
        return new ExperimentRequest(new(options.Recipe, options.Settings), computing, new Listener(progress), cancel)
        {
            Sources = _ => [new DatasetSource(dataset, reading)],
            Seed = options.Seed,
        };
    }

    private sealed class Listener(IProgress<ExperimentProgress>? progress) : IProgressListener
    {
        public void Note(string text) => progress?.Report(new ExperimentProgress(text));

        public void Report(string activity, int done, int total, double? loss = null) =>
            progress?.Report(new ExperimentProgress(activity, done, total, loss));
    }
}
