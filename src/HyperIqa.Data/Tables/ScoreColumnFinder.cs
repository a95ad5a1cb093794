using System.Text.RegularExpressions;

namespace HyperIqa.Data.Tables;

/// <summary>Finds the scores of a table whose user named no column. It stops where two choices are plausible.</summary>
/// <param name="allowRaters">Whether the scores may stand in several columns.</param>
internal sealed partial class ScoreColumnFinder(ScoredRows table, ColumnRole role, bool allowRaters)
{
    private const int SampleSize = 200;

    private static readonly ColumnRole[] OtherRoles =
        [ColumnRole.Reference, ColumnRole.Group, ColumnRole.Type, ColumnRole.Level, ColumnRole.Split, ColumnRole.Rater];

    /// <summary>The columns that have no other known use.</summary>
    private readonly int[] free =
    [
        .. Enumerable.Range(0, table.Width).Where(column => column != table.ImageColumn)
            .Except(OtherRoles.SelectMany(table.Named).SelectMany(columns => columns)),
    ];

    public int[] Find()
    {
        int[] numeric = [.. free.Where(column => Mostly(column, NumberColumn.IsNumber))];
        int[] candidates = [.. numeric.Where(column => !IsRowNumber(column) && !IsMetadata(column))];
        int[] raters = allowRaters ? RaterColumns.Headed(free, table.Heading, numeric) : [];
        if (table.Find(role) is { } named)
            return [Confirm(named, [.. candidates.Except([named])], raters)];
        if (raters.Length > 1)
            return ConfirmRaters(raters, [.. candidates.Except(raters)]);
        if (candidates.Length > 1)
            throw Several(candidates);
        if (candidates is [var only] && !MayBeAnotherNumber(only))
            return [table.Infer(role, candidates)];
        if (numeric.Length == 0)
            return [table.Infer(role, [])];
        throw table.HeaderError(
            $"no heading names the score, and {Titles(numeric)} may be something else, such as a row's number. "
            + $"The table has {table.AllTitles()}. {role.Remedy}");
    }

    /// <summary>"mos" outranks any other heading. "rating" does not outrank "rating 2", nor "label" "stars".</summary>
    private int Confirm(int named, int[] others, int[] raters)
    {
        var key = Wording.Key(table.Heading(named));
        var isSure = role.Names[0].Split(' ').Contains(key);
        var usual = table.Named(role).SelectMany(columns => columns).ToList();
        var rivals = others.Where(IsRival).Where(column => table.Rows.Any(row => row[column] != row[named]));
        if (!isSure && raters.Length > 1 && !IsMeanOf(named, raters))
            rivals = rivals.Union(raters);
        return rivals.ToArray() is [_, ..] found ? throw Several([.. found.Append(named).Order()]) : named;

        bool IsRival(int column)
        {
            var other = Wording.Key(table.Heading(column));
            if (other.TrimEnd("0123456789".ToCharArray()) == key && (raters.Length < 2 || !raters.Contains(column)))
                return true;
            return !isSure && (usual.Contains(column) || ScoreHeading().IsMatch(other)
                || key is "label" or "target" && !raters.Contains(column) && !IsSummary(column));
        }
    }

    private int[] ConfirmRaters(int[] raters, int[] others)
    {
        var rows = Numbers(raters);
        if (MayBeCounts(raters, rows))
        {
            throw table.HeaderError(
                $"{Titles(raters)} could be counts of votes, or raters. If each says how many people gave that grade, "
                + $"pass {VoteCounts.Flag} {Choice(raters)}. "
                + $"If each is one rater's, pass {role.Flag} {Choice(raters)}.");
        }

        var ratings = rows.SelectMany(row => row).DefaultIfEmpty().ToList();
        var low = Math.Min(0, 2 * ratings.Min());
        var high = 2 * ratings.Max();
        int[] unknown =
        [
            .. others.Where(column => !IsSummary(column) && !IsExtremeOf(column, raters)
                && Mostly(column, cell => NumberColumn.Parse(cell) is { } value && value >= low && value <= high)),
        ];
        if (unknown.Length == 0)
            return raters;
        throw table.HeaderError(
            $"{Titles(unknown)} may hold ratings too, beside {Titles(raters)}. Pass {role.Flag} "
            + $"{Choice([.. raters.Concat(unknown).Order()])} for the mean of them all, or {role.Flag} "
            + $"{Choice(raters)} for that of the others.");
    }

    /// <summary>"rating_2" may be the second rater, or the number of people who said 2.</summary>
    private bool MayBeCounts(int[] columns, List<double[]> rows)
    {
        var stems = columns.Select(column => string.Concat(Wording.Key(table.Heading(column)).Where(char.IsLetter)));
        if (columns.Any(column => Sample(column).Any(cell => cell.OutOf is not null)) || !VoteCounts.CouldBe(rows))
            return false;

        // Among many images, some would lack a grade or have many votes for one.
        var areSmallRatings = (rows.Count >= 20 || columns.Length == 2)
            && rows.All(row => row.Length == columns.Length && row.All(each => each is >= 1 and <= 10));
        return stems.First() switch
        {
            "vote" => true,
            "rating" or "score" => !areSmallRatings || VoteCounts.AreLikely(rows),
            "r" or "s" => columns.Length > 2 && VoteCounts.AreLikely(rows),
            _ => false,
        };
    }

    /// <summary>The one column of numbers may name the rows, while another column rates them in words.</summary>
    private bool MayBeAnotherNumber(int column)
    {
        if (IsSummary(column) && !ScoreHeading().IsMatch(Wording.Key(table.Heading(column))))
            return true;
        var others = free.Where(other => other != column && !IsMetadata(other) && !IsRowNumber(other)).ToList();
        var values = Sample(column).Select(NumberColumn.Parse).OfType<double>().ToList();
        var isSerial = values.All(double.IsInteger) && values.Distinct().Count() == values.Count
            && Sample(column).All(cell => cell.OutOf is null);
        return others.Any(other => isSerial && Sample(other).Any()
            || Mostly(other, cell => WordedRating().IsMatch(cell.Text) || Headings.Grade(cell.Text) is not null));
    }

    /// <summary>By its heading, or since it counts up from 0 or 1 before the images' names.</summary>
    private bool IsRowNumber(int column)
    {
        if (Headings.IsRowNumber(table.Heading(column)))
            return true;
        var values = Sample(column).Select(cell => cell.OutOf is null ? NumberColumn.Parse(cell) : null).ToList();
        return column < table.ImageColumn && table.Width > 2 && table.Heading(column).Length == 0
            && values is [0 or 1, _, _, ..] && values.Index().All(each => each.Item == values[0] + each.Index);
    }

    private bool IsMetadata(int column) => Headings.IsMetadata(table.Heading(column));

    private bool IsSummary(int column) =>
        Headings.IsSummary(table.Heading(column)) || Wording.Key(table.Heading(column)) is "n" or "sd" or "var";

    /// <summary>"Max" is a person unless the numbers are the greatest of each row.</summary>
    private bool IsExtremeOf(int column, int[] raters)
    {
        var key = Wording.Key(table.Heading(column));
        return key.EndsWith("max", StringComparison.Ordinal) ? Follows(column, raters, Enumerable.Max, 0)
            : key.EndsWith("min", StringComparison.Ordinal) && Follows(column, raters, Enumerable.Min, 0);
    }

    private bool IsMeanOf(int column, int[] raters) => Follows(column, raters, Enumerable.Average, 0.051);

    private bool Follows(int column, int[] raters, Func<IEnumerable<double>, double> statistic, double tolerance) =>
        Numbers([column]).Zip(Numbers(raters)).All(pair =>
            pair is not ([var value], [_, ..]) || Math.Abs(value - statistic(pair.Second)) <= tolerance);

    private BiqaException Several(int[] columns)
    {
        var message = table.Ambiguous(role, columns).Message;
        int[] parts = [.. columns.Where(column => !IsSummary(column))];
        if (!allowRaters || parts.Length < 2)
            return new BiqaException(message);
        var list = string.Join(',', parts.Select(column => column + 1));
        var counts = VoteCounts.CouldBe(Numbers(parts))
            ? $" If each says how many people gave one grade, pass {VoteCounts.Flag} {list}."
            : "";
        return new BiqaException($"{message} If each is one rater's, {role.Flag} {list} takes their mean.{counts}");
    }

    /// <summary>The columns as a flag takes them.</summary>
    private static string Choice(int[] columns) => columns[^1] - columns[0] == columns.Length - 1
        ? $"{columns[0] + 1}-{columns[^1] + 1}"
        : string.Join(',', columns.Select(column => column + 1));

    private string Titles(int[] columns) => Wording.List(columns.Select(table.Title));

    private List<double[]> Numbers(int[] columns) =>
    [
        .. table.Rows.Take(SampleSize)
            .Select(row => columns.Select(column => NumberColumn.Parse(row[column])).OfType<double>().ToArray()),
    ];

    /// <summary>Of the filled cells alone, since a rater may have seen few of the images.</summary>
    private IEnumerable<Cell> Sample(int column) => table.Rows.Select(row => row[column])
        .Where(cell => cell.Text.ToUpperInvariant() is not ("" or "NA" or "N/A" or "NAN" or "-" or "?"))
        .Take(SampleSize);

    private bool Mostly(int column, Func<Cell, bool> fits) =>
        Sample(column).ToList() is [_, ..] cells && 2 * cells.Count(fits) >= cells.Count;

    [GeneratedRegex("^(stars|overall|(avg|average|mean|final|overall)(score|rating)?|(score|rating)(avg|mean))$")]
    private static partial Regex ScoreHeading();

    /// <summary>"80%", "4 stars", "4 - Good", or a row of stars.</summary>
    [GeneratedRegex(@"^([0-9]{1,3}([.,][0-9]+)?(\s*%|\s[\s(-]*\p{L}.*|\s*[*★⭐])|[*★☆⭐]+)$")]
    private static partial Regex WordedRating();
}
