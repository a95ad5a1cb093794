using HyperIqa.Cli.Output;
using HyperIqa.Core.Experiments;
using HyperIqa.Data.Tables;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Cli.Eval;

/// <summary>Gets the scores that a model, a run or a table gives the images of data sets.</summary>
/// <param name="compute">Is called only to run a model.</param>
internal sealed class SourceTester(Func<ComputeOptions> compute, int seed, bool skipBadRows)
{
    /// <param name="folder">Keeps the run, unless it is null.</param>
    public static Result Figures(TestSet test, TestedSet set, bool withIntervals, string? folder)
    {
        test = ExplorationTest.AddTo(test, ExplorationTest.ImagesOf(set.Dataset)).Warn(set.Dataset.OutlierWarning());
        using var progress = new ProgressLine();
        return folder is null
            ? Result.Of(test, withIntervals, progress)
            : TestFiles.Write(folder, test, withIntervals, progress);
    }

    /// <summary>The saved result of a run that is given as the rival and has no model.</summary>
    public static Result Saved(ScoreSource run) => TestFiles.ReadResult(run.Path) ?? throw new BiqaException(
        $"--against {run.Path}: this is not a run with a test or a model. Give the --out of train or eval.");

    /// <summary>A test with the directions that the command line gives.</summary>
    public static TestSet Directed(TestSet test, ScoreSource source, TestedSet set) => test with
    {
        HigherScoreIsBetter = source.HigherIsBetter ?? test.HigherScoreIsBetter,
        HigherMosIsBetter = set.Dataset.HigherIsBetter,
    };

    /// <param name="label">Goes before each line of progress.</param>
    public TestSet Test(ScoreSource source, TestedSet set, string label = "")
    {
        if (source.IsTable)
            return TestTable(source, [set])[0]!;
        using var progress = new ProgressLine(label);
        var options = new ScoringOptions { Seed = seed, Fast = source.IsFast };
        var test = new ModelTest(compute(), options, progress, CancellationToken.None)
            .Run(source.Path, set.Dataset, set.Side);
        return Directed(test, source, set) with { Dataset = set.Name };
    }

    /// <inheritdoc cref="PredictionsTest.Run"/>
    public TestSet?[] TestTable(ScoreSource source, IReadOnlyList<TestedSet> sets)
    {
        foreach (var set in sets.Where(set => set.Dataset.Images.Count > Resampling.MostForBootstrap))
            Messages.Note($"Matching {source.Path} with the {set.Dataset.Images.Count} images of {set.Name}.");
        var table = ScoreTable.Read(source.Path, source.Column, skipBadRows, source.ColumnFlag);
        var tests = PredictionsTest.Run(
            table, source.HigherIsBetter ?? true, sets, note => Messages.Note($"note: {note}"));
        return [.. tests.Select(test => test is null ? null : test with { Seed = seed })];
    }

    /// <summary>The rival of one result.</summary>
    /// <param name="overSplits">Whether that result is medians over splits.</param>
    /// <param name="figures">Makes the result of a model or a table from its scores.</param>
    public Result Rival(ScoreSource source, TestedSet set, bool overSplits, Func<TestSet, Result> figures)
    {
        var rival = SavedRival(source, set, overSplits) switch
        {
            null => figures(Test(source, set)),
            { Splits: [] } saved => Result.Of(Directed(saved.Test, source, set), withIntervals: false),
            var saved => Result.Over(saved.Splits.Select(split => Directed(split.Test, source, set)), false),
        };
        source.RequireAgreement(rival);
        return rival;
    }

    /// <summary>A run stands for its saved test, or for its model if it has tested none of these images.</summary>
    private static Result? SavedRival(ScoreSource source, TestedSet set, bool overSplits)
    {
        if (source.IsSavedTest)
            return Saved(source);
        if (overSplits || !Directory.Exists(source.Path) || TestFiles.ReadResult(source.Path) is not { } saved)
            return null;
        var names = set.Dataset.Images.Select(row => (row.Name, row.Mos)).ToHashSet();
        return saved.Test.Images.Any(image => names.Contains((image.Name, image.Mos))) ? saved : null;
    }
}
