using HyperIqa.Core.Experiments;
using HyperIqa.Core.Runtime;
using HyperIqa.Evaluation;

namespace HyperIqa.Cli.Report;

/// <summary>A paired test of one run against another.</summary>
/// <param name="HolmP">Its p, corrected for all the tests of its table.</param>
internal sealed record RunComparison(string Run, Comparison Comparison, double HolmP)
{
    /// <inheritdoc cref="ReportedRun.SetTitle"/>
    public string SetTitle { get; init; } = "";

    /// <summary>The comparison with the corrected p, which decides the verdict.</summary>
    public Comparison Corrected => Comparison with { Test = Comparison.Test with { P = HolmP } };

    /// <summary>The same test, as the rival sees it.</summary>
    public RunComparison Reversed()
    {
        var test = Comparison.Test;
        var reversed = new PairedTest(0 - test.Difference, new(0 - test.Interval.High, 0 - test.Interval.Low), test.P);
        var onShared = Comparison.OnShared is var (own, rival) ? (rival, own) : Comparison.OnShared;
        return this with
        {
            Run = Comparison.Rival,
            Comparison = Comparison with { Rival = Run, Test = reversed, OnShared = onShared },
        };
    }

    /// <summary>The notes under a table of tests, which say what its differences are between.</summary>
    public static IEnumerable<string> Scopes(IEnumerable<RunComparison> tests) => tests
        .SelectMany(test => new[]
        {
            test.Comparison.OverSplits ? "Over splits, a difference is between means, and not medians." : null,
            test.Comparison.Scope(test.Run) is { } scope ? $"{test.SetTitle}: {scope}" : null,
        })
        .OfType<string>()
        .Distinct();
}

/// <summary>The paired tests of one table, with Holm's correction for all of them.</summary>
internal sealed class ReportComparisons
{
    private readonly List<string> leftOut = [];

    /// <summary>Tests every two runs that were tested alike on one data set.</summary>
    public ReportComparisons(IEnumerable<ReportedRun> runs)
    {
        var pairs = runs.Where(run => run.Result is not null)
            .GroupBy(run => (run.Result!.Test.Dataset, run.Result.Splits.Count > 0))
            .Where(alike => alike.Count() > 1)
            .Select(alike => alike.Where(AgreesWithMos).ToArray())
            .SelectMany(alike => alike.SelectMany((run, at) => alike[..at].Select(rival => (run, rival))));
        All = Test([.. pairs]);
    }

    public ReportComparisons(IReadOnlyList<(ReportedRun Run, ReportedRun Rival)> pairs) => All = Test(pairs);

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

    private RunComparison[] Test(IReadOnlyList<(ReportedRun Run, ReportedRun Rival)> pairs)
    {
        var causes = new string?[pairs.Count];
        var tests = Workers.Map(pairs.Count, Environment.ProcessorCount, TestPair, CancellationToken.None)
            .OfType<RunComparison>().ToList();
        leftOut.AddRange(causes.OfType<string>());
        var corrected = Holm.Adjust([.. tests.Select(test => test.Comparison.Test.P)]);
        return [.. tests.Zip(corrected, (test, p) => test with { HolmP = p })];

        RunComparison? TestPair(int at)
        {
            var (run, rival) = pairs[at];
            try
            {
                var comparison = Comparison.Of(run.Result!, rival.Result!, rival.Name, pairs.Count);
                return new RunComparison(run.Name, comparison, comparison.Test.P) { SetTitle = run.SetTitle };
            }
            catch (BiqaException unlike)
            {
                causes[at] = $"For {run.Name} on {run.SetTitle} {unlike.Message}";
                return null;
            }
        }
    }
}
