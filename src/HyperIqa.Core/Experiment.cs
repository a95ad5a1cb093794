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
        options = Checked(options);
        var folder = new RunFolder(run);
        if (!folder.IsStarted && !folder.IsVacant)
            throw new BiqaException($"{run}: this is neither a run nor an empty folder. Name another.");

        var listener = new Listener(progress);
        var saved = folder.IsStarted ? folder.ReadRecord() : null;
        var rows = Load(dataset, options, listener, asFirstRelease: false, saved?.Source);
        var plan = new TrainingPlan([rows], options.Holdout, options.Seed, saved);
        var compute = Start(options, saved?.Identity);
        var recipe = LoadRecipe(options, saved is null ? null : folder.RecipeFile, compute, listener);
        var results = plan.Run(recipe, folder, compute, listener, cancellationToken);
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
        options = Checked(options);
        var listener = new Listener(progress);
        var rows = Load(dataset, options, listener, asFirstRelease: false);
        var scoring = new ScoringOptions { Seed = options.Seed };
        var test = new ModelTest(ComputeOf(options), scoring, listener, cancellationToken)
            .Run(model, rows, options.TestRowsOnly ? Subset.Test : null);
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
        options = Checked(options);
        var listener = new Listener(progress);
        var shared = new SharedRun(run);
        var saved = shared.IsStarted ? shared.ReadProtocol() : null;
        var rows = Load(dataset, options, listener, shared.IsOfFirstRelease, saved?.Source);
        var groups = shared.GroupsOf(rows);
        var compute = Start(options, saved?.Identity);
        var recipe = LoadRecipe(options, saved is null ? null : shared.RecipeFile, compute, listener);
        var drawn = Enumerable.Range(1, splits).Select(number => DataSplit.Draw(rows, groups, options.Seed, number));
        var tests = new SplitEvaluation(
                shared, rows, groups, recipe, options.Seed, compute, listener, cancellationToken)
            .Run([.. drawn]);
        var result = Result.Over(tests);
        TestFiles.WriteFigures(run, result);
        return new ExperimentResult(model: null, result);
    }

    private static ExperimentOptions Checked(ExperimentOptions? options) => options switch
    {
        null => new ExperimentOptions(),
        { Holdout: not (null or (> 0 and < 1)) } =>
            throw new ArgumentException("Holdout must be between 0 and 1.", nameof(options)),
        { Threads: < 1 } => throw new ArgumentException("Threads must be at least 1.", nameof(options)),
        _ => options,
    };

    private static ComputeOptions ComputeOf(ExperimentOptions options) =>
        new(options.Device, options.Precision, options.Threads);

    private static Compute Start(ExperimentOptions options, RunIdentity? saved)
    {
        var compute = Compute.Start(ComputeOf(options));
        return saved is not null && options.Precision == Precision.Auto ? saved.WithPrecision(compute) : compute;
    }

    private static Recipe LoadRecipe(ExperimentOptions options, string? saved, Compute compute, Listener listener) =>
        new RecipeChoice(options.Recipe, options.Settings).Load(saved, compute.IsCuda, listener.Note);

    private static Dataset Load(
        string dataset, ExperimentOptions options, Listener listener, bool asFirstRelease, DatasetSource? saved = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(dataset);
        var reading = new DatasetOptions
        {
            DataRoot = options.DataRoot,
            SkipBadRows = options.SkipBadRows,
            KeepOutliers = options.KeepOutliers,
        }.WithRulesOf(saved);
        var loaded = DatasetLoader.Load(dataset, asFirstRelease ? reading.AsFirstRelease() : reading);
        foreach (var note in loaded.Notes)
            listener.Note(note);
        return loaded;
    }

    private sealed class Listener(IProgress<ExperimentProgress>? progress) : IProgressListener
    {
        public void Note(string text) => progress?.Report(new ExperimentProgress(text));

        public void Report(string activity, int done, int total, double? loss = null) =>
            progress?.Report(new ExperimentProgress(activity, done, total, loss));
    }
}
