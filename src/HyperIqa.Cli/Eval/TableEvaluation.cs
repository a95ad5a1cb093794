using HyperIqa.Cli.Output;
using HyperIqa.Cli.Report;
using HyperIqa.Core.Experiments;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring;

namespace HyperIqa.Cli.Eval;

/// <summary>
/// Tests several models and tables on several data sets, each against one baseline. What can be checked is checked
/// before any image is scored. A later error costs only its own cell or test, and makes the exit code 2.
/// </summary>
/// <param name="outFolder">Keeps the runs and the table, unless it is null.</param>
internal sealed class TableEvaluation(SourceTester tester, bool withIntervals, string? outFolder)
{
    private readonly List<string> gaps = [];
    private bool hasFailed, hasUnreadable;

    public ExitCode Run(ScoreSource[] sources, ScoreSource? rival, TestedSet[] sets, ResultFormat format)
    {
        var rows = TableRows.Of(sources, rival);
        var folder = outFolder is null ? null : new TableFolder(outFolder, sets, rows.Names);
        foreach (var set in sets)
            CheckImages(set, areScored: rows.Sources.Any(source => !source.IsTable && !source.IsSavedTest));
        var known = Array.ConvertAll(rows.Sources, source => KnownScores(source, sets, isRival: source == rival));

        List<ReportedRun> cells = [];
        List<(ReportedRun, ReportedRun)> pairs = [];
        foreach (var (column, set) in sets.Index())
        {
            var results = rows.Sources.Select((source, row) => known[row] is { } tests
                ? Cell(rows.Names[row], set, _ => tests[column], folder?.Run(column, row))
                : Cell(rows.Names[row], set, label => Score(source, set, label), folder?.Run(column, row))).ToArray();
            cells.AddRange(results.OfType<ReportedRun>());
            pairs.AddRange(Pairs(rows, results));
        }

        var comparisons = new ReportComparisons(pairs);
        foreach (var cause in comparisons.LeftOut)
            Fail(cause);
        var table = new ModelTable(rows.Names, cells, comparisons.All) { Warnings = gaps };
        if (cells.Count > 0)
        {
            table.Write(Console.Out, format);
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

    private TestSet Score(ScoreSource model, TestedSet set, string label)
    {
        var test = tester.Test(model, set, label);
        hasUnreadable |= test.Unscored > 0;
        return test;
    }

    /// <param name="scores">Takes the label of its messages. Gives null if it scores none of the set.</param>
    private ReportedRun? Cell(string name, TestedSet set, Func<string, TestSet?> scores, string? folder)
    {
        var label = $"{name} on {set.Name}: ";
        try
        {
            if (scores(label) is not { } test)
            {
                gaps.Add($"{name} scores none of the images to test on in {set.Name}, so it has no figures there.");
                Messages.Warning(gaps[^1]);
                return null;
            }
            var result = SourceTester.Figures(test with { Scorer = name }, set, withIntervals, folder);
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
    private List<(ReportedRun, ReportedRun)> Pairs(TableRows rows, ReportedRun?[] results)
    {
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
