using System.Text.Json.Nodes;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Experiments;

/// <summary>One line of a paper's table: a test set with its intervals, or medians with their spread.</summary>
internal sealed record Figures(Agreement Agreement)
{
    public Interval? SrccInterval { get; private init; }

    public Interval? PlccInterval { get; private init; }

    public Spread? SrccSpread { get; private init; }

    public Spread? PlccSpread { get; private init; }

    /// <summary>Why a single test set has no intervals.</summary>
    public string? NoIntervalCause { get; private init; }

    /// <exception cref="UndefinedStatisticException">There are too few images, or a column is constant.</exception>
    /// <param name="size">The rows of the whole test set, of which <paramref name="test"/> may be one type.</param>
    /// <param name="stepDone">Is called before each of the two intervals.</param>
    public static Figures Of(TestSet test, int size, bool withIntervals, Action stepDone)
    {
        var (scores, mos) = (test.OrientedScores(), test.Mos());
        var curve = LogisticCurve.Fit(scores, mos);
        var figures = new Figures(Agreement.Of(scores, mos, curve));
        if (!withIntervals)
            return figures;
        stepDone();
        try
        {
            var resampling = Resampling.For(test.Groups(), test.Seed, size);
            figures = figures with { SrccInterval = resampling.Srcc(scores, mos) };
            stepDone();
            return figures with { PlccInterval = resampling.Plcc(scores, mos, curve) };
        }
        catch (UndefinedStatisticException undefined)
        {
            return figures with { SrccInterval = null, NoIntervalCause = undefined.Message };
        }
    }

    public static Figures Median(IReadOnlyList<Figures> splits) =>
        new(Agreement.Median([.. splits.Select(split => split.Agreement)]))
        {
            SrccSpread = splits.Count > 1 ? Spread.Of(splits.Select(split => split.Agreement.Srcc)) : null,
            PlccSpread = splits.Count > 1 ? Spread.Of(splits.Select(split => split.Agreement.Plcc)) : null,
        };

    /// <summary>Adds the statistics after the keys that say what they are of.</summary>
    public JsonObject AddTo(JsonObject row)
    {
        row["count"] = Agreement.Count;
        row["srcc"] = Agreement.Srcc;
        row["krcc"] = Agreement.Krcc;
        row["plcc"] = Agreement.Plcc;
        row["plcc_raw"] = Agreement.PlccRaw;
        row["rmse"] = Agreement.Rmse;
        Add("srcc", SrccInterval, SrccSpread);
        Add("plcc", PlccInterval, PlccSpread);
        if (SrccSpread is not null && PlccSpread is not null)
        {
            row["srcc_mean"] = SrccSpread.Mean;
            row["plcc_mean"] = PlccSpread.Mean;
        }
        return row;

        void Add(string key, Interval? interval, Spread? spread)
        {
            if (interval is not null)
                (row[$"{key}_low"], row[$"{key}_high"]) = (interval.Low, interval.High);
            if (spread is null)
                return;
            row[$"{key}_std"] = spread.Deviation;
            (row[$"{key}_min"], row[$"{key}_max"]) = (spread.Min, spread.Max);
        }
    }
}
