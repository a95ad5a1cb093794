using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Datasets.Published;

/// <summary>A data set in the layout that its publisher gave it.</summary>
internal sealed record PublishedSet
{
    public required string Name { get; init; }

    public required string Title { get; init; }

    public required string Publisher { get; init; }

    /// <summary>The files to expect, for the message about a missing set.</summary>
    public required string Layout { get; init; }

    /// <summary>The names that the label file can have, best first.</summary>
    public required string[] LabelFiles { get; init; }

    /// <summary>The names that the folder of images can have, best first. Empty if there is no one folder.</summary>
    public required string[] ImageFolders { get; init; }

    /// <summary>Reads the rows. Their paths and references are names, which are looked up afterwards.</summary>
    public required Func<LabelFile, IEnumerable<RatedImage>> Read { get; init; }

    /// <summary>The folder that holds the labels alone, beside that of the images.</summary>
    public string? LabelFolder { get; init; }

    public string[] ReferenceFolders { get; init; } = [];

    public bool HigherIsBetter { get; init; } = true;

    /// <summary>Tells this set's label file from another of the same name.</summary>
    public Func<string, bool> Owns { get; init; } = _ => true;

    /// <summary>A set whose images have the same names, so that its folder must not be searched.</summary>
    public string? SimilarSet { get; init; }

    /// <summary>The labels are a download of their own, and may unpack into a folder beside the images.</summary>
    public bool LabelsComeApart { get; init; }

    /// <summary>Each type has a folder, and some of those folders make a data set too.</summary>
    public bool TypesHaveFolders { get; init; }

    public string Directions => $"{Title} is published by {Publisher}. Expected: {Layout}.";

    public bool MayBeIn(string folder)
    {
        var name = Wording.Key(Path.GetFileName(folder));
        return SimilarSet is null || !name.Contains(SimilarSet) || name.Contains(Name);
    }
}
