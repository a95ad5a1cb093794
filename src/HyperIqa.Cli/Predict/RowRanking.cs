using HyperIqa.Cli.Output.Pages;
using HyperIqa.Data.Images.Similarity;

namespace HyperIqa.Cli.Predict;

/// <summary>What takes all the rows of a run to decide. Of two equal scores, the earlier is the better.</summary>
internal sealed class RowRanking(bool higherIsBetter)
{
    public const string Worst = "worst", Best = "best";

    /// <summary>Names the best image of each set of near copies in the rows of the others.</summary>
    public List<ImageResult> MarkDuplicates(List<ImageResult> results)
    {
        var order = BestFirst(results);
        var firsts = NearCopies.Find([.. order.Select(at => results[at].Signature)]);
        foreach (var (rank, at) in order.Index().Where(each => firsts[each.Index] != each.Index))
        {
            var best = results[order[firsts[rank]]].Row.Path;
            results[at] = results[at] with { Row = results[at].Row with { DuplicateOf = best } };
        }
        return results;
    }

    /// <summary>The places of the worst of the scored images. Their number is rounded down.</summary>
    public HashSet<int> WorstShare(List<ImageResult> results, decimal percent)
    {
        var order = BestFirst(results);
        return [.. order.TakeLast((int)(order.Count * percent / 100))];
    }

    /// <summary>Error rows come last, and equal rows keep their order.</summary>
    /// <param name="order"><see cref="Worst"/>, <see cref="Best"/>, or a fault, whose strongest comes first.</param>
    public IEnumerable<Verdict> Sort(IEnumerable<Verdict> verdicts, string order) => verdicts.OrderBy(
        verdict => verdict.Row.Score is not { } score ? double.PositiveInfinity
            : order is not (Worst or Best) ? -verdict.Row.Strengths.GetValueOrDefault(order)
            : (order == Worst) == higherIsBetter ? score : -score);

    private List<int> BestFirst(List<ImageResult> results) =>
    [
        .. Enumerable.Range(0, results.Count).Where(at => results[at].Row.Score is not null)
            .OrderBy(at => higherIsBetter ? -results[at].Row.Score : results[at].Row.Score),
    ];
}
