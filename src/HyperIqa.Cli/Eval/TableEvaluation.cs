using HyperIqa.Cli.Output;
using HyperIqa.Cli.Report;
using HyperIqa.Core.Experiments;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring;

namespace HyperIqa.Cli.Eval;

/// <summary>
/// Tests several models, tables and recipes on several data sets, each against one baseline. What can be checked is
/// checked before any image is scored. A later error costs only its own cell or test, and makes the exit code 2.
/// </summary>
/// <param name="outFolder">Keeps the runs and the table, unless it is null.</param>
/// <param name="prepare">Checks a recipe, for a set and a folder, and gives what trains it under a label.</param>
internal sealed class TableEvaluation(
    SourceTester tester, bool withIntervals, string? outFolder,
    Func<RecipeChoice, TestedSet, string, Func<string, Result>> prepare)
{
    private readonly List<string> gaps = [];
    private bool hasFailed, hasUnreadable;

    public List<ReportedRun> Cells { get; } = [];

    public ExitCode Run(ScoreSource[] sources, ScoreSource? rival, TestedSet[] sets, ResultFormat format)
    {
        var rows = TableRows.Of(sources, rival);
        var folder = outFolder is null ? null : new TableFolder(outFolder, sets, rows.Names);
        foreach (var set in sets)
            CheckImages(set, areScored: rows.Sources.Any(source => !source.IsTable && !source.IsSavedTest));
        var known = Array.ConvertAll(
            rows.Sources, source => source.Recipe is null ? KnownScores(source, sets, source == rival) : null);
        var trainings = rows.Sources.Select((source, row) =>
            source.Recipe is { } recipe ? prepare(recipe, sets[0], folder!.Run(0, row)) : null).ToList();

        List<(ReportedRun, ReportedRun)> pairs = [];
        foreach (var (column, set) in sets.Index())
        {
            var results = rows.Names.Select((name, row) => Cell(name, set, label =>
            {
                if (trainings[row] is { } train)
                    return train(label);
                var test = known[row] is { } tests ? tests[column] : tester.Test(rows.Sources[row], set, label);
                return test is null
                    ? null
                    : SourceTester.Figures(test with { Scorer = name }, set, withIntervals, folder?.Run(column, row));
            })).ToArray();
            hasUnreadable |= results.Where((_, row) => known[row] is null).Any(cell => cell?.Result!.IsPartial == true);
            Cells.AddRange(results.OfType<ReportedRun>());
            pairs.AddRange(Pairs(rows, set, results));
        }

        var comparisons = new ReportComparisons(pairs);
        foreach (var cause in comparisons.LeftOut)
            Fail(cause);
        var table = new ModelTable(rows.Names, Cells, comparisons.All) { Warnings = gaps };
        if (Cells.Count > 0)
        {
            table.Write(Console.Out, format);

            // One split alone is a part of a table that other processes are making.
            if (sets[0] is not { HasMedians: false, Splits: [{ Number: not null }] })
                folder?.Write(table);
        }
        return hasFailed ? ExitCode.BadInput : hasUnreadable ? ExitCode.UnreadableImages : ExitCode.Done;
    }

    private static void CheckImages(TestedSet set, bool areScored)
    {
        if (set.Side is { } side && set.Dataset.Images.All(image => image.Subset != side))
        {
            throw new BiqaException(
                $"{set.Name} marks no image as {DataSplit.Name(side)}. Give --subset once for each data set, in "
                + "order, with --subset all for this one.");
        }
        if (areScored)
            DatasetCheck.Require(set.Dataset with { Images = set.Rows });
    }

    /// <summary>The part of a run's saved test that is in this set. Null if there is none.</summary>
    private static TestSet? PartOf(TestSet saved, ScoreSource run, TestedSet set)
    {
        var wanted = set.Rows.Select(row => (row.Name, row.Mos)).ToHashSet();
        ScoredImage[] images = [.. saved.Images.Where(image => wanted.Contains((image.Name, image.Mos)))];
        return images.Length == 0 ? null : SourceTester.Directed(saved, run, set) with
        {
            Dataset = set.Name,
            Subset = DataSplit.Name(set.Side),
            Split = null,
            Images = images,
            Unscored = wanted.Count - images.Length,
            Measures = null,
            Exploration = null,
        };
    }

    /// <returns>The scores of a table or a saved test, for each set. Null for a model, which is only checked.</returns>
    private TestSet?[]? KnownScores(ScoreSource source, TestedSet[] sets, bool isRival)
    {
        if (source.IsTable)
            return tester.TestTable(source, sets);
        if (!isRival || !source.IsSavedTest)
        {
            ModelKinds.Check(ModelReader.Read(source.Path), source.IsFast);
            return null;
        }
        if (sets[0].Splits is not [])
            throw new BiqaException($"--against {source.Path} has no model. On splits, give its --recipe instead.");
        if (SourceTester.Saved(source) is not { Splits: [] } saved)
        {
            throw new BiqaException(
                $"--against {source.Path} is an evaluation over splits. Give one split's folder, a model or a table.");
        }
        var tests = Array.ConvertAll(sets, set => PartOf(saved.Test, source, set));
        return tests.Any(test => test is not null)
            ? tests
            : throw new BiqaException($"--against {source.Path} has tested none of these images. Give its model.");
    }

    /// <param name="evaluate">Takes the label of its messages. Gives null if it scores none of the set.</param>
    private ReportedRun? Cell(string name, TestedSet set, Func<string, Result?> evaluate)
    {
        var label = $"{name} on {set.Name}: ";
        try
        {
            if (evaluate(label) is not { } result)
            {
                gaps.Add($"{name} scores none of the images to test on in {set.Name}, so it has no figures there.");
                Messages.Warning(gaps[^1]);
                return null;
            }
            foreach (var note in result.Notes)
                Messages.Note($"note: {label}{note}");
            foreach (var warning in result.Warnings)
                Messages.Warning(label + warning);
            return new ReportedRun(name, result, [], []);
        }
        catch (BiqaException error)
        {
            var isLabelled = error.Message.StartsWith($"{name} on ", StringComparison.Ordinal);
            Fail(isLabelled ? error.Message : label + error.Message);
            return null;
        }
    }

    /// <param name="results">Of one data set, for each row.</param>
    private List<(ReportedRun, ReportedRun)> Pairs(TableRows rows, TestedSet set, ReportedRun?[] results)
    {
        // On splits, a model that has seen the test images would beat the others by that alone.
        foreach (var (row, cell) in results.Index())
        {
            if (set.Splits is [] || cell?.Result is not { TrainedOnImages: true })
                continue;
            gaps.Add($"{cell.Name} was trained on test images of these splits, so it is in no paired test.");
            Messages.Warning(gaps[^1]);
            results[row] = null;
        }
        if (set.Splits is not [] && results[rows.Baseline] is null)
            rows = rows with { Baseline = Array.FindIndex(results, cell => cell is not null) };
        if (results.Count(result => result is not null) < 2 || results[rows.Baseline] is not { } baseline)
            return [];

        // A model that runs against the MOS, where the baseline does not, is simply worse.
        List<ReportedRun> testable = [];
        foreach (var (row, source) in rows.Sources.Index().Where(each => results[each.Index] is not null))
        {
            var run = results[row]!;
            try
            {
                if (source.IsTable || row == rows.Baseline)
                    source.RequireAgreement(run.Result!, $"{run.Name} on {run.SetTitle}");
                testable.Add(run);
            }
            catch (BiqaException error)
            {
                Fail(error.Message);
            }
        }
        return testable.Remove(baseline) ? [.. testable.Select(run => (run, baseline))] : [];
    }

    private void Fail(string message)
    {
        hasFailed = true;
        gaps.Add(message);
        Messages.Error(message);
    }
}
