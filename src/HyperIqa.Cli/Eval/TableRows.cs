using HyperIqa.Core.Experiments;

namespace HyperIqa.Cli.Eval;

/// <summary>The models and tables of one evaluation, each with a name of its own.</summary>
/// <param name="Baseline">The index of the one that the others are tested against.</param>
internal sealed record TableRows(ScoreSource[] Sources, string[] Names, int Baseline)
{
    /// <param name="rival">One of the sources, or else a row before them. Null for the first.</param>
    public static TableRows Of(ScoreSource[] sources, ScoreSource? rival)
    {
        var baseline = rival is null ? 0 : IndexOf(rival, sources);
        List<ScoreSource> rows = [.. sources];
        if (baseline < 0)
        {
            baseline = 0;
            rows.Insert(0, rival!);
        }
        else if (rival is { IsDirectionStated: true })
        {
            rows[baseline] = rows[baseline] with { HigherIsBetter = rival.HigherIsBetter, IsDirectionStated = true };
        }

        // Columns of one table go by names such as metrics.csv:gmsd.
        var byPath = rows.ToLookup(row => row.Path);
        string[] names =
        [
            .. rows.Select(row => byPath[row.Path].Count() > 1 && row.Column is not null
                ? $"{row.Path}:{row.Column}"
                : ModelTest.NameOf(row.Path, row.IsFast)),
        ];
        return names.GroupBy(name => name).FirstOrDefault(alike => alike.Count() > 1) is { } repeated
            ? throw new BiqaException(
                $"{repeated.Key} is given twice. Give it once, or give each table its own --score-column.")
            : new TableRows([.. rows], names, baseline);
    }

    private static int IndexOf(ScoreSource rival, ScoreSource[] sources)
    {
        var alike = sources.Where(source => Path.GetFullPath(source.Path) == Path.GetFullPath(rival.Path)
            && !source.IsFast && (rival.Column is null || source.Column == rival.Column)).ToList();
        return alike.DistinctBy(source => source.Column).Count() > 1
            ? throw new BiqaException(
                $"--against {rival.Path} could be any of {alike.Count} columns. Name one with {rival.ColumnFlag}.")
            : Array.IndexOf(sources, alike.FirstOrDefault());
    }
}
