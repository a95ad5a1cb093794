using HyperIqa.Evaluation;

namespace HyperIqa.Core.Synthesis;

/// <summary>The D-, L- and P-tests of some scores on a synthesised set. One that the set cannot give is null.</summary>
/// <param name="Lists">How many lists of levels the L-test ranked.</param>
/// <param name="Pairs">How many pairs the P-test judged.</param>
/// <param name="Notes">Why a test is missing, or was made on a sample.</param>
internal sealed record ExplorationFigures(
    int Lists, long Pairs, IReadOnlyList<string> Notes,
    double? DTest = null, double? LTest = null, double? PTest = null,
    IReadOnlyDictionary<string, double>? LTestByType = null)
{
    /// <summary>In percentiles of the set, since no human scores are at hand to put the agents on one scale.</summary>
    public const double Margin = 40;

    /// <summary>The P-test looks at every pair, which takes a second for this many images.</summary>
    public const int MaxPairedImages = 20_000;

    /// <param name="scores">By image name, higher being better. Images without one are left out.</param>
    public static ExplorationFigures Of(
        IReadOnlyList<SynthImage> set, IReadOnlyDictionary<string, double> scores, int seed)
    {
        int[] scored = [.. Enumerable.Range(0, set.Count).Where(at => scores.ContainsKey(set[at].Name))];
        var bySteps = scored.Select(at => set[at]).ToLookup(image => image.Steps.Count);
        var typed = bySteps[1].GroupBy(image => (image.Reference, image.Steps[0].Type))
            .Where(list => list.Count() >= Correlation.MinimumCount)
            .ToLookup(list => list.Key.Type, list => ScoresOf(list.OrderBy(image => image.Steps[0].Level)));
        double[][] lists = [.. typed.SelectMany(ofType => ofType)];

        var notes = new List<string>();
        if (scored.Length > MaxPairedImages)
            notes.Add($"The P-test pairs a seeded sample of {MaxPairedImages} images.");
        var shuffled = SeededRandom.For(seed, "P-test").Permutation(scored.Length);
        int[] paired = [.. shuffled.Take(MaxPairedImages).Select(at => scored[at])];
        double[][] judges = [.. Consensus.Percentiles(set).Select(agent => paired.Select(at => agent[at]).ToArray())];

        var d = Attempt("D", "Score them all.", () => Exploration.Discriminability(
            ScoresOf(bySteps[0]), ScoresOf(bySteps.Where(alike => alike.Key > 0).SelectMany(alike => alike))));
        var l = Attempt("L", "Make the set with --all-levels.", () => Exploration.ListConsistency(lists));
        var p = Attempt("P", "Use a larger set.", () =>
            Exploration.PairPreference(ScoresOf(paired.Select(at => set[at])), judges, Margin));
        return new ExplorationFigures(
            lists.Length, p?.Pairs ?? 0, notes, d, l, p?.Share,
            typed.ToDictionary(ofType => ofType.Key, ofType => Exploration.ListConsistency([.. ofType])));

        double[] ScoresOf(IEnumerable<SynthImage> images) => [.. images.Select(image => scores[image.Name])];

        T? Attempt<T>(string test, string remedy, Func<T> run)
            where T : struct
        {
            try
            {
                return run();
            }
            catch (UndefinedStatisticException undefined)
            {
                notes.Add($"There is no {test}-test: {undefined.Message}. {remedy}");
                return null;
            }
        }
    }
}
