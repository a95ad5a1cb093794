using System.Text;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using static System.FormattableString;

namespace HyperIqa.Cli.Predict;

/// <summary>Finds each image's row in a baseline, and keeps track of the rows that no image has taken.</summary>
internal sealed class BaselineRows
{
    private readonly Dictionary<string, Prediction> byKey;
    private readonly Dictionary<Prediction, string> unmatched = new(ReferenceEqualityComparer.Instance);
    private readonly Lazy<ILookup<string, KeyValuePair<string, Prediction>>> byStem;
    private readonly Dictionary<string, HashSet<string>> keysByFolder = [];
    private readonly bool higherIsBetter;

    /// <param name="tolerance">By how much two rows of one image may differ.</param>
    public BaselineRows(string path, IReadOnlyList<Prediction> rows, double tolerance, bool higherIsBetter)
    {
        this.higherIsBetter = higherIsBetter;
        byKey = new Dictionary<string, Prediction>(rows.Count);
        foreach (var row in rows.OrderBy(row => row.Score is null))
        {
            var key = ImageKey.Of(row.Path);
            if (byKey.TryAdd(key, row))
            {
                unmatched[row] = key;
            }
            else if (byKey[key].Score - row.Score is { } difference && Math.Abs(difference) > tolerance)
            {
                throw new BiqaException(Invariant(
                    $"{path} has two scores for {row.Path}: {byKey[key].Score} and {row.Score}. Keep one of them."));
            }
        }
        foreach (var row in unmatched.Keys.Where(row => !Ascii.IsValid(row.Path)))
            byKey.TryAdd(ImageKey.Of(ImageKey.Unmangled(row.Path)), row);
        byStem = new(() => byKey.ToLookup(pair => ImageKey.WithoutEnding(pair.Key)));
    }

    /// <summary>The rows that no image has taken so far, each with its <see cref="ImageKey"/>.</summary>
    public IReadOnlyDictionary<Prediction, string> Unmatched => unmatched;

    /// <returns>The row of this path, or else of a file that is gone and differed only in its ending.</returns>
    public Prediction? Take(string image)
    {
        var key = ImageKey.Of(image);
        // The aligned table spells control characters out.
        var row = byKey.GetValueOrDefault(key)
            ?? byKey.GetValueOrDefault(ImageKey.Of(Messages.Printable(image)))
            ?? UnderAnotherEnding(image, key);
        if (row is not null)
            unmatched.Remove(row);
        return row;
    }

    // An a.webp beside an a.jpg that is still there is a new image. Of several that are gone, the best one counts.
    private Prediction? UnderAnotherEnding(string image, string key) => byStem.Value[ImageKey.WithoutEnding(key)]
        .Where(pair => !KeysBeside(image).Contains(pair.Key))
        .Select(pair => pair.Value)
        .MaxBy(row => higherIsBetter ? row.Score : -row.Score);

    // The folder is listed, since a file may be there in another Unicode form than its row's.
    private HashSet<string> KeysBeside(string image)
    {
        var folder = Path.GetDirectoryName(image) is { Length: > 0 } parent ? parent : ".";
        if (keysByFolder.TryGetValue(folder, out var keys))
            return keys;
        var everyFile = new EnumerationOptions { AttributesToSkip = FileAttributes.None };
        return keysByFolder[folder] =
            Directory.Exists(folder) ? [.. Directory.EnumerateFiles(folder, "*", everyFile).Select(ImageKey.Of)] : [];
    }
}
