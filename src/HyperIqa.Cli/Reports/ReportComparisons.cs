using HyperIqa.Core.Experiments;
using HyperIqa.Evaluation;

namespace HyperIqa.Cli.Reports;

/// <summary>A paired test of one run against an earlier one.</summary>
/// <param name="HolmP">Its p, corrected for all the tests of the report.</param>
internal sealed record RunComparison(string Run, Comparison Comparison, double HolmP)
{
    /// <summary>The comparison with the corrected p, which decides the verdict.</summary>
    public Comparison Corrected => Comparison with { Test = Comparison.Test with { P = HolmP } };

    /// <summary>The same test, as the rival sees it.</summary>
    public RunComparison Reversed()
    {
        var test = Comparison.Test;
        var reversed = new PairedTest(0 - test.Difference, new(0 - test.Interval.High, 0 - test.Interval.Low), test.P);
        return new RunComparison(Comparison.Rival, Comparison with { Rival = Run, Test = reversed }, HolmP);
    }
}

/// <summary>The paired tests of a report: one for every two runs that were tested alike on one data set.</summary>
internal sealed class ReportComparisons
{
    private readonly List<string> leftOut = [];

    public ReportComparisons(IEnumerable<ReportedRun> runs)
    {
        var tests = runs.Where(run => run.Result is not null)
            .GroupBy(run => (run.Result!.Test.Dataset, run.Result.Splits.Count > 0))
            .Where(alike => alike.Count() > 1)
            .SelectMany(alike => TestPairs([.. alike.Where(AgreesWithMos)]))
            .ToList();
        var corrected = Holm.Adjust([.. tests.Select(test => test.Comparison.Test.P)]);
        All = [.. tests.Zip(corrected, (test, p) => new RunComparison(test.Run, test.Comparison, p))];
    }

    public IReadOnlyList<RunComparison> All { get; }

    /// <summary>Why some runs or pairs have no test.</summary>
    public IReadOnlyList<string> LeftOut => leftOut;

    /// <summary>A sentence for each test, and one on the correction if there are several.</summary>
    public IEnumerable<string> Sentences() => All.Select(test => test.Corrected.Describe(test.Run)).Concat(
        All.Count > 1 ? [$"Each p has Holm's correction for {All.Count} tests. The intervals have none."] : []);

    /// <summary>Every test that a run takes part in, from its side.</summary>
    public List<RunComparison> Of(string run) =>
        [.. All.Concat(All.Select(test => test.Reversed())).Where(test => test.Run == run)];

    private bool AgreesWithMos(ReportedRun run)
    {
        if (run.Result!.All.Agreement.Srcc >= 0)
            return true;
        leftOut.Add($"{run.Name} is in no paired test, since its SRCC is negative. "
            + "If its scores or the MOS were read the wrong way round, evaluate it again with their direction.");
        return false;
    }

    private List<(string Run, Comparison Comparison)> TestPairs(ReportedRun[] runs)
    {
        var tests = new List<(string, Comparison)>();
        foreach (var (run, rival) in runs.SelectMany((run, at) => runs[..at].Select(rival => (run, rival))))
        {
            try
            {
                tests.Add((run.Name, Comparison.Of(run.Result!, rival.Result!, rival.Name)));
            }
            catch (BiqaException unlike)
            {
                leftOut.Add($"For {run.Name} {unlike.Message}");
            }
        }
        return tests;
    }
}
