using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets;

/// <summary>Reads a user's own table of images and scores.</summary>
internal sealed class UserTable
{
    private const int MaxNameLength = 4096;

    private static readonly ColumnRole Question =
        new("question", null, "question attribute criterion aspect dimension");

    private static readonly ColumnRole Direction = new("direction", null, "higherisbetter");

    private readonly Sheet sheet;
    private readonly string[] codes;
    private readonly RaterRows? raterRows;
    private readonly ScoredRows table;
    private readonly int? references, groups, types, levels, splits, raters, questions;
    private readonly NumberColumn levelNumbers;

    private UserTable(Sheet sheet, DatasetOptions options, bool isSurvey)
    {
        this.sheet = sheet;
        codes = [.. (options.Unrated?.Split(',', StringSplitOptions.TrimEntries) ?? []).Except(["none"])];
        table = new ScoredRows(
            sheet,
            ColumnRole.Image with { Chosen = options.PathColumn },
            ColumnRole.Mos with { Chosen = options.MosColumn },
            new ScoreLayout { AllowsRaters = true, CountColumns = options.CountColumns, Unrated = codes });
        references = Optional(ColumnRole.Reference with { Chosen = options.ReferenceColumn });
        groups = Optional(ColumnRole.Group with { Chosen = options.GroupColumn });
        types = Optional(ColumnRole.Type with { Chosen = options.TypeColumn });
        splits = Optional(ColumnRole.Split with { Chosen = options.SplitColumn });
        var namesRaters = options.RaterColumn is not (null or "none");
        raters = FindRaters(isSurvey && namesRaters ? null : options.RaterColumn);
        if ((isSurvey ? SurveySheet.LabelColumn : raters) is { } names)
            raterRows = new RaterRows(sheet, names, isSurvey, namesRaters);
        questions = raters is null ? null : Optional(Question);
        levels = Optional(ColumnRole.Level);
        levelNumbers = new NumberColumn(table.Rows.Select(row => CellOf(row, levels)), sheet.Separator);
        if (table.Rows.FirstOrDefault(row => !CellOf(row, levels).IsEmpty && Level(row) is null) is { } worded)
        {
            table.Notes.Add($"{sheet.Where(worded)}: the level is not a number, so no levels are read.");
            levels = null;
        }
    }

    public static Dataset Load(string path, DatasetOptions options)
    {
        if (options is { MosColumn: not null, CountColumns: not null })
            throw new BiqaException($"{path}: pass --mos-column or {VoteCounts.Flag}, not both.");
        var sheet = Sheet.Read(path, options.Sheet);
        var survey = options.NamesImageColumns() ? null : SurveySheet.Unpivot(sheet, options.RaterColumn);
        return new UserTable(survey ?? sheet, options, survey is not null).ReadRows(Path.GetFullPath(path), options);
    }

    /// <returns>Null for a word that names no side of a split.</returns>
    public static Subset? ParseSubset(string word) => Wording.Key(word) switch
    {
        "train" or "training" => Subset.Train,
        "val" or "valid" or "validation" or "dev" => Subset.Validation,
        "test" or "testing" => Subset.Test,
        _ => null,
    };

    private static Cell CellOf(SheetRow row, int? column) => column is { } at ? row[at] : Cell.Empty;

    private static string? TextOf(SheetRow row, int? column) => CellOf(row, column) is { IsEmpty: false } cell
        ? cell.Unguarded
        : null;

    private int? Optional(ColumnRole role) =>
        table.Find(role) is { } column && (role.Chosen is not null || !IsTaken(column) && !IsBlank(column))
            ? column
            : null;

    private bool IsTaken(int column) => column == table.ImageColumn || table.ScoreColumns.Contains(column);

    /// <summary>A column of raters matters only where an image has several rows.</summary>
    private int? FindRaters(string? chosen)
    {
        var role = ColumnRole.Rater with { Chosen = chosen };
        if (chosen is not null)
            return Optional(role);
        var names = table.Rows.Select(row => ImageNames.WithoutExtension(ImageNames.Clean(row[table.ImageColumn])));
        return names.Distinct(StringComparer.OrdinalIgnoreCase).Count() == table.Rows.Count ? null : Optional(role);
    }

    private bool IsBlank(int column) => table.Rows.All(row => row[column].IsEmpty);

    private double? Level(SheetRow row) => levelNumbers.Read(CellOf(row, levels), out var level) is null ? level : null;

    private Dataset ReadRows(string fullPath, DatasetOptions options)
    {
        var names = table.Rows.Select(row => ImageNames.Clean(row[table.ImageColumn]))
            .Where(name => name.Length is > 0 and <= MaxNameLength)
            .ToList();
        var files = TableImages.Locate(options.DataRoot ?? Path.GetDirectoryName(fullPath)!, names, table.Notes);
        var haveExtensions = 2 * names.Count(ImageNames.IsImage) >= names.Count;
        var firsts = new Dictionary<string, (SheetRow Row, RatedImage Image)>();
        var ratings = new List<Rating>();
        var bad = new BadRows(sheet);
        foreach (var row in table.Rows.Where(row => raterRows?.IsSummary(row) != true))
        {
            var fault = table.ReadAll(row, out var name, out var scores);
            if (fault is null && IsNoFileName(name, haveExtensions) && !files.Has(name))
                fault = $"{Wording.Quote(name)} is not the name of an image file";
            fault ??= OtherFault(row, name);

            // "A.JPG" and "a.jpg" are one image where they lead to one file.
            var key = fault is not null ? name : files.PathOf(name);
            if (fault is null && firsts.TryGetValue(key, out var first))
                fault = RepeatFault(row, first.Row, name);
            if (fault is not null)
            {
                bad.Add(row, fault);
                continue;
            }
            if (!firsts.ContainsKey(key))
                firsts[key] = (row, ToImage(row, name, files));
            ratings.AddRange(scores.Select(score => new Rating(row, firsts[key].Image, RaterOf(row), score)));
        }
        raterRows?.RemoveLikelySummaries(ratings, table.Rows, bad);
        if (raterRows?.SummaryNote(table.Rows) is { } note)
            table.Notes.Add(note);
        if (ratings.Count + bad.Count == 0)
            throw new BiqaException($"{sheet.Path} has no ratings. Give each image a row and a score.");

        var rated = ratings.Select(rating => rating.Image.Name).ToHashSet();
        var skipped = bad.Settle(options.SkipBadRows, ratings.Count).ToList();
        RequireNoOtherCodes(ratings, options);
        var outliers = options.KeepOutliers ? [] : Ratings.Outliers(ratings);
        if (options.SkipBadRows)
        {
            var outlying = outliers.Select(outlier => outlier.Rating.Score).ToHashSet();
            ratings.RemoveAll(rating => outlying.Contains(rating.Score));
            skipped.AddRange(outliers.Select(each => $"{sheet.Where(each.Rating.Row)}: skipped, since {each.Fault}."));
            outliers = [];
        }

        var images = Ratings.Means(ratings);
        NoteRaters(ratings.Count, images.Count);
        var unrated = firsts.Values.Select(first => first.Image.Name).Except(rated).Count();
        if (table.Rows.Sum(table.CountCodes) is > 0 and var coded)
        {
            table.Notes.Add($"{sheet.Path}: left out {Wording.Count(coded, "rating")} of {string.Join(" or ", codes)}"
                + (unrated > 0 ? $", and so {Wording.Count(unrated, "image")}." : "."));
        }
        var higherIsBetter = options.HigherIsBetter ?? DirectionFromHeading();
        return new Dataset(Path.GetFileName(fullPath), Unify(images), higherIsBetter)
        {
            Labels = fullPath,
            Skipped = skipped.Count + unrated,
            Notes = [.. table.Notes, .. skipped],
            Outliers = [.. outliers.Select(each => $"{sheet.Where(each.Rating.Row)}: {each.Fault}.")],
        };
    }

    /// <summary>A code that is also an outlier may be kept or skipped by the flags for those.</summary>
    private void RequireNoOtherCodes(List<Rating> ratings, DatasetOptions options)
    {
        if (table.Grades is not null || options.Unrated?.Contains("none") == true)
            return;
        var settled = options.KeepOutliers || options.SkipBadRows ? Ratings.Outliers(ratings) : [];
        var values = settled.Select(outlier => outlier.Rating.Score).ToHashSet();
        UnratedCodes.RequireNone(sheet, ratings.FindAll(rating => !values.Contains(rating.Score)), codes);
    }

    private static bool IsNoFileName(string name, bool haveExtensions) =>
        haveExtensions && !Path.HasExtension(name)
        || !ImageNames.IsImage(name) && Headings.IsSummary(name) && !name.Any(char.IsAsciiDigit);

    /// <summary>Ratings with no name are not one person's.</summary>
    private string? RaterOf(SheetRow row) => raters is not { } column ? null
        : row[column].IsEmpty ? $"unnamed, line {row.Line}"
        : row[column].Text.ToUpperInvariant();

    private void NoteRaters(int ratings, int images)
    {
        if (table.Grades is { } grades)
        {
            var meanings = table.ScoreColumns.Zip(
                grades, (at, grade) => FormattableString.Invariant($"{table.Title(at)} as {grade}"));
            table.Notes.Add($"{sheet.Path}: each score is the mean vote, with {Wording.List(meanings, 11)}.");
            return;
        }
        var by = raters is { } column ? $"the raters named under {table.Title(column)}"
            : table.ScoreColumns.Count > 1 ? Wording.List(table.ScoreColumns.Select(table.Title))
            : null;
        if (by is not null)
        {
            table.Notes.Add($"{sheet.Path}: each score is a mean over {by}: "
                + $"{Wording.Count(ratings, "rating")} of {Wording.Count(images, "image")}.");
        }
    }

    /// <summary>Only another rater may name an image again, and must say the same of it but for the score.</summary>
    private string? RepeatFault(SheetRow row, SheetRow first, string name)
    {
        if (raters is null)
        {
            return $"{Wording.Quote(name)} is already on {sheet.Place(first)} "
                + "(if each row is one person's rating, add a column \"rater\", or name it with --rater-column)";
        }
        foreach (var column in new[] { references, groups, types, levels, splits, questions }.OfType<int>())
        {
            if (!string.Equals(row[column].Text, first[column].Text, StringComparison.OrdinalIgnoreCase))
                return $"{Wording.Quote(name)} has another {table.Title(column)} on {sheet.Place(first)}";
        }
        return null;
    }

    private string? OtherFault(SheetRow row, string name)
    {
        if (name.Length > MaxNameLength || CellOf(row, references).Text.Length > MaxNameLength)
            return $"a name is longer than {MaxNameLength} characters";
        if (name.Contains('\n'))
            return "the image's name runs over several lines; a quotation mark may have no partner";
        return splits is { } column && ParseSubset(row[column].Text) is null
            ? $"the split {Wording.Quote(row[column].Text)} is not train, validation or test "
                + "(--split-column none ignores the column)"
            : null;
    }

    private RatedImage ToImage(SheetRow row, string name, TableImages files) =>
        new(name, files.PathOf(name), Mos: 0)
        {
            Reference = CellOf(row, references) is { IsEmpty: false } cell
                ? files.PathOf(ImageNames.Clean(cell))
                : null,
            Group = TextOf(row, groups),
            Type = TextOf(row, types),
            Level = Level(row),
            Subset = ParseSubset(CellOf(row, splits).Text),
        };

    /// <summary>"Beach" and "beach" as two groups would put one scene on both sides of a split.</summary>
    private List<RatedImage> Unify(List<RatedImage> images)
    {
        if (groups is null && types is null)
            return images;
        var merged = new SortedSet<string>(StringComparer.Ordinal);
        var (group, type) = (FirstSpelling(), FirstSpelling());
        List<RatedImage> unified =
            [.. images.Select(image => image with { Group = group(image.Group), Type = type(image.Type) })];
        if (merged.Count > 0)
            table.Notes.Add($"{sheet.Path}: letter case is ignored in groups and types: {Wording.List(merged)}.");
        return unified;

        Func<string?, string?> FirstSpelling()
        {
            var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
            return word =>
            {
                if (word is null || seen.Add(word) || !seen.TryGetValue(word, out var first) || first == word)
                    return word;
                merged.Add($"{Wording.Quote(word)} is {Wording.Quote(first)}");
                return first;
            };
        }
    }

    private bool DirectionFromHeading()
    {
        if (Optional(Direction) is { } column)
        {
            return table.Rows.Select(row => LabelWords.IsYes(row[column].Text)).Distinct().ToList() is [{ } stated]
                ? stated
                : throw table.HeaderError(
                    $"{table.Title(column)} must be true in every row, or false in every row. "
                    + "Fix it, or pass --lower-is-better or --higher-is-better.");
        }
        var heading = table.Heading(table.ScoreColumn);
        if (Headings.IsRank(heading))
        {
            throw table.HeaderError(
                $"under {Wording.Quote(heading)}, 1 could be the best or the worst. "
                + "Say which with --lower-is-better or --higher-is-better.");
        }
        if (!Wording.Key(heading).StartsWith("dmos", StringComparison.Ordinal))
            return true;
        table.Notes.Add($"{sheet.Path}: lower is taken as better, as is usual for {Wording.Quote(heading)}. "
            + "Say which with --lower-is-better or --higher-is-better.");
        return false;
    }
}
