using HyperIqa.Cli.Output;
using HyperIqa.Cli.Predict;
using HyperIqa.Core.Experiments.Competing;
using HyperIqa.Data.Images;
using HyperIqa.Data.Inputs;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Sources;

/// <summary>One side of <c>diff</c> or <c>limit</c>: images that are to be scored, or a table of scores.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Images">At least one.</param>
/// <param name="Table">Has a row for each of <paramref name="Images"/>. Null if a model is to score them.</param>
internal sealed record Side(string Name, IReadOnlyList<ImageInput> Images, ScoreTable? Table = null)
{
    /// <param name="path">A folder, an archive, a pattern, an image or a table.</param>
    public static Side Open(string path, SideRequest request)
    {
        if (!ImageFinder.Exists(path) && !path.AsSpan().ContainsAny('*', '?'))
            throw new BiqaException($"{path}: there is no such file or folder. Check the path.");
        if (!File.Exists(path) || ImageFinder.HoldsImages(path) || ImageFile.IsMeantAsImage(path))
            return OfImages(path, [path], request);
        var table = ScoreTable.Read(path, request.ScoreColumn, request.SkipBadRows);
        Tell(table.Notes);
        return OfTable(path, table, request);
    }

    /// <param name="paths">Files, folders, patterns and archives.</param>
    public static Side OfImages(string name, IReadOnlyList<string> paths, SideRequest request)
    {
        using var inputs = new PredictInputs(request.Images with { Paths = paths }, listsAll: true);
        return new Side(name, [.. inputs.Known!.Select(job => job.Input)]).RequireImages();
    }

    public static Side OfTable(string name, ScoreTable table, SideRequest request)
    {
        var rows = EachOnce(table);
        // The folder that every name starts with is the one that was scored.
        var folder = ArchiveImages.SharedFolder(rows.Select(row => row.Name));
        var exclusions = new Exclusions(request.Images.Exclude);
        if (rows.RemoveAll(row => exclusions.Match(row.Name, folder)) is > 0 and var excluded)
            Messages.Note($"Passed over {Wording.Count(excluded, "row")} for --exclude.");

        // The last dot is taken to start an extension, so a name such as frame.001 gets an empty one.
        var images = rows.Select(row => new ImageInput(
            row.Name,
            row.Name[folder.Length..] + (ImageFormats.HasImageEnding(row.Name) ? "" : "."),
            row.Score is null ? $"{table.Path}, {row.Place} has an error in place of its score." : null));
        return new Side(name, [.. images], table with { Rows = rows }).RequireImages();
    }

    public static void Tell(IEnumerable<string> notes)
    {
        foreach (var note in notes)
            Messages.Note($"note: {note}");
    }

    /// <summary>Where the images of a table's rows are, or would be.</summary>
    public static List<string> Locate(ScoreTable table, string? dataRoot)
    {
        var notes = new List<string>();
        List<string> files = [.. ImagePool.Of(table, dataRoot, notes).Select(image => image.Path)];
        Tell(notes);
        return files;
    }

    /// <summary>The files of some of <see cref="Images"/>, in the order of <paramref name="paths"/>.</summary>
    public List<string> Files(IEnumerable<string> paths, string? dataRoot) => Table is null
        ? [.. paths]
        : Locate(Table with { Rows = [.. paths.Select(path => new ScoreRow("", path, null))] }, dataRoot);

    /// <summary>Runs that were joined may name an image twice, and one of them may have failed on it.</summary>
    private static List<ScoreRow> EachOnce(ScoreTable table)
    {
        var rows = new List<ScoreRow>(table.Rows.Count);
        var places = new Dictionary<string, int>(table.Rows.Count);
        foreach (var row in table.Rows)
        {
            if (places.TryAdd(row.Name, rows.Count))
                rows.Add(row);
            else if (rows[places[row.Name]] is var first && first.Score is null)
                rows[places[row.Name]] = row;
            else if (row.Score is not null && row.Score != first.Score)
            {
                throw new BiqaException(
                    $"{table.Path}, {row.Place}: {row.Name} already has another score on {first.Place}. "
                    + "Keep one of them.");
            }
        }
        return rows;
    }

    private Side RequireImages() => Images.Count > 0
        ? this
        : throw new BiqaException($"there are no images to take from {Name}. Check the path, and any --exclude.");
}
