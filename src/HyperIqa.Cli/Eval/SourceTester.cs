using HyperIqa.Cli.Output;
using HyperIqa.Core.Experiments;
using HyperIqa.Data.Tables;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Cli.Eval;

/// <summary>Gets the scores that a model, a run or a table gives the images of data sets.</summary>
/// <param name="compute">Is called only to run a model.</param>
internal sealed class SourceTester(Func<ComputeOptions> compute, int seed, bool skipBadRows, CancellationToken cancel)
{
    /// <param name="folder">Keeps the run, unless it is null or the set has splits.</param>
    public static Result Figures(TestSet test, TestedSet set, bool withIntervals, string? folder)
    {
        if (set.Splits is not [])
            return set.ResultOf(set.Divide(test), withIntervals);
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
        var test = new ModelTest(compute(), options, progress, cancel).Run(source.Path, set);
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
    public Result Rival(ScoreSource source, TestedSet set)
    {
        var rival = SavedRival(source, set) switch
        {
            null when set.Splits is [] => Result.Of(Test(source, set), withIntervals: false),
            null => set.ResultOf(set.Divide(Test(source, set)), withIntervals: false),
            { Splits: [] } saved => Result.Of(Directed(saved.Test, source, set), withIntervals: false),
            var saved => Result.Over(saved.Splits.Select(split => Directed(split.Test, source, set)), false),
        };
        source.RequireAgreement(rival);
        return rival;
    }

    /// <summary>A run stands for its saved test, or for its model if it has tested none of these images.</summary>
    private static Result? SavedRival(ScoreSource source, TestedSet set)
    {
        if (source.IsSavedTest)
            return Saved(source);
        if (set.HasMedians || !Directory.Exists(source.Path) || TestFiles.ReadResult(source.Path) is not { } saved)
            return null;
        var names = (set.Splits is [] ? set.Dataset.Images : set.Rows).Select(row => (row.Name, row.Mos)).ToHashSet();
        return saved.Test.Images.Any(image => names.Contains((image.Name, image.Mos))) ? saved : null;
    }
}
