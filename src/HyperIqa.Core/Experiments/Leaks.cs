using System.Text.RegularExpressions;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;
using HyperIqa.Data.Tables;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Experiments;

/// <summary>
/// The one rule for what a test may not share with training. Two rows are tied if they are in one group, or if the
/// image or the reference of one is a copy, exact or near, of the image or the reference of the other.
/// </summary>
internal static class Leaks
{
    public const string Shared = "a reference, a group or a picture";

    public const string NearCopyAdvice = "If images that look alike may be parted, pass --ignore-near-copies.";

    /// <summary>Joins the rows that are tied, also by way of others. A split keeps each such group whole.</summary>
    /// <param name="check">Tells which files are identical. Without it, files are known by their paths.</param>
    /// <returns>The key of each image's group, by the image's name.</returns>
    public static Dictionary<string, string> Groups(
        Dataset dataset, DatasetCheck? check, IEnumerable<RatedImage[]>? nearCopies = null)
    {
        var pictures = (nearCopies ?? []).SelectMany(rows => rows, (rows, row) => (row.Name, First: rows[0].Name))
            .ToLookup(each => each.Name, each => $"picture {each.First}");
        return Join(dataset, row => Ties(row, path => check?.ContentOf(path) ?? path).Concat(pictures[row.Name]));
    }

    /// <summary>For going on with splits that biqa 0.1 drew, which knew references by their paths alone.</summary>
    public static Dictionary<string, string> GroupsOfFirstRelease(Dataset dataset, DatasetCheck check) =>
        Join(dataset, row => Ties(row, path => path).Append($"bytes {check.ContentOf(row.Path)}"));

    /// <summary>The rows marked for training that are in one group with a row marked for testing.</summary>
    public static List<RatedImage> InTraining(Dataset dataset, IReadOnlyDictionary<string, string> groups)
    {
        var tested = dataset.Images.Where(row => row.Subset == Subset.Test).Select(row => groups[row.Name]).ToHashSet();
        return [.. dataset.Images.Where(row => row.Subset == Subset.Train && tested.Contains(groups[row.Name]))];
    }

    /// <summary>Says that <paramref name="leaking"/>, from <see cref="InTraining"/>, were not trained on.</summary>
    public static string LeftOut(Dataset dataset, IReadOnlyList<RatedImage> leaking) =>
        $"{dataset.Name}: left {Wording.Count(leaking.Count, "image")} out of training, for sharing {Shared} with a "
        + $"test image: {Names(leaking)}.";

    /// <returns>A warning, if the data set's own split has a group on more than one side.</returns>
    public static string? AcrossSides(Dataset dataset, IReadOnlyDictionary<string, string> groups)
    {
        var parted = dataset.Images.GroupBy(row => groups[row.Name])
            .Where(group => group.Any(row => row.Subset != group.First().Subset))
            .Select(group => $"({Names(group)})")
            .ToList();
        return parted.Count == 0
            ? null
            : "the data set's own split has the same group or picture on more than one side: "
                + $"{Wording.List(parted, 3)}.";
    }

    /// <summary>Throws if a set that the recipe names, such as error.dataset, is tied to a held-out row.</summary>
    public static void RequireNoneInOtherSets(TrainingJob job)
    {
        if (job.HeldOut.Count == 0)
            return;
        foreach (var (key, set) in job.Method.OtherSets(job.Recipe))
        {
            var contents = set.Images.SelectMany(row => row.Files()).Select(path => Fingerprint(path, job.Hashes));
            if (TiedTo(contents, job.HeldOut, job.Hashes) is [_, ..] leaking)
            {
                throw job.Recipe.Wrong(
                    key,
                    $"All its rows are trained on, and it has the image or the reference of {Names(leaking)}, which a "
                    + "split holds out. Leave it empty to use the training rows, or name another set.");
            }
        }
    }

    /// <param name="model">As the user named it.</param>
    /// <param name="tested">The rows to test on, alone.</param>
    /// <param name="tied">Those of them that are in one group with another row that the model was trained on.</param>
    /// <returns>A warning, if the model was trained on any of these images, or on what is tied to them.</returns>
    public static string? InModel(
        string model, Provenance trainedOn, Dataset tested, Subset? subset, FileHashes hashes,
        IEnumerable<RatedImage>? tied = null)
    {
        if (trainedOn.ImageHashes is null)
            return ByName(model, trainedOn, tested.Name, subset);
        var seen = SeenBy(trainedOn, tested.Images, hashes).Union(tied ?? []).ToList();
        if (seen.Count == 0)
            return trainedOn.Unhashed is { } start ? ByName(model, start, tested.Name, subset) : null;
        return $"{model} was trained on {seen.Count} of these {tested.Images.Count} images, or on their references, "
            + $"groups or near copies, so the figures flatter it: {Names(seen)}. Test on images that it has not seen.";
    }

    /// <summary>The rows whose image or reference a model records as one that it was trained on.</summary>
    public static List<RatedImage> SeenBy(Provenance trainedOn, IEnumerable<RatedImage> rows, FileHashes hashes) =>
        trainedOn.ImageHashes is null ? [] : TiedTo(ImageFingerprints.Split(trainedOn.ImageHashes), rows, hashes);

    private static IEnumerable<string> Ties(RatedImage row, Func<string, string> contentOf)
    {
        if (row.Group is { } group)
            yield return $"group {group}";
        foreach (var path in row.Files())
            yield return FileTie(contentOf(path));
    }

    private static string FileTie(string content) => $"file {content}";

    private static Dictionary<string, string> Join(Dataset dataset, Func<RatedImage, IEnumerable<string>> ties)
    {
        string[] names = [.. dataset.Images.Select(row => row.Name)];
        return names.Zip(Splits.Group(names, row => ties(dataset.Images[row]))).ToDictionary();
    }

    private static List<RatedImage> TiedTo(
        IEnumerable<string> fingerprints, IEnumerable<RatedImage> rows, FileHashes hashes)
    {
        var known = fingerprints.Select(FileTie).ToHashSet();
        return [.. rows.Where(row => Ties(row, path => Fingerprint(path, hashes)).Any(known.Contains))];
    }

    private static string Fingerprint(string path, FileHashes hashes) => ImageFingerprints.Of(hashes.Of(path));

    private static string Names(IEnumerable<RatedImage> rows) => Wording.List(rows.Select(row => row.Name), 3);

    /// <summary>A model of biqa 0.1, or another project's, records its data set's name and not its images.</summary>
    private static string? ByName(string model, Provenance trainedOn, string dataset, Subset? subset)
    {
        var hasSplit = trainedOn.Rows == DataSplit.Name(Subset.Train);
        var isHeldOut = hasSplit && subset is Subset.Test or Subset.Validation;
        if (isHeldOut || !(Mentions(trainedOn.Dataset, dataset) || Mentions(dataset, trainedOn.Dataset)))
            return null;
        var next = hasSplit ? "pass --subset test" : "test on another data set";
        return $"{model} was trained on {trainedOn.Dataset} ({trainedOn.Rows} rows), whose images it does not record. "
            + $"If this is the same data set, the figures flatter it: {next}.";

        // A model of several data sets names each, and livec-holdout.csv is taken to be a table of livec.
        static bool Mentions(string text, string name) => Regex.IsMatch(text, $@"(^|[\s,+]){Regex.Escape(name)}(\b|$)");
    }
}
