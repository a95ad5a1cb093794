namespace HyperIqa.Data.Datasets;

/// <summary>The files of a set that <c>biqa synth</c> writes.</summary>
internal sealed record SynthFolder(string Root)
{
    public const string ImagesName = "images";

    public const string ModelLabelled = "the scores are model-labelled: they come from six full-reference metrics.";

    public string Settings => Path.Combine(Root, "synth.json");

    public string ImageTable => Path.Combine(Root, "images.csv");

    public string PairTable => Path.Combine(Root, "pairs.csv");

    /// <summary>Holds a folder for each reference.</summary>
    public string Images => Path.Combine(Root, ImagesName);

    /// <summary>The set whose folder or table of images <paramref name="path"/> is, or null.</summary>
    public static SynthFolder? At(string path)
    {
        var isTable = File.Exists(path) && Path.GetFileName(path) == "images.csv";
        var folder = new SynthFolder(isTable ? Path.GetDirectoryName(Path.GetFullPath(path))! : path);
        return File.Exists(folder.Settings) ? folder : null;
    }

    /// <summary>The tables are written last, so a set that has them is whole.</summary>
    public SynthFolder RequireFinished() => File.Exists(ImageTable)
        ? this
        : throw new BiqaException(
            $"{Root}: the set is not finished. Run its biqa synth command again, with --resume and without --shard.");
}
