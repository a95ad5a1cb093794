using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images.Archives;
using HyperIqa.Data.Inputs;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Predict;

/// <summary>Writes the archives of <c>--repack</c>: each with the images that pass, and their samples' files.</summary>
internal sealed class Repacker
{
    private readonly string folder;

    /// <summary>Whether each image passed, by its archive's full path and then its name.</summary>
    private readonly Dictionary<string, Dictionary<string, bool>> passed = [];
    private readonly HashSet<string> damaged = [];
    private int outside;

    public Repacker(string folder, PredictRequest request)
    {
        this.folder = folder;
        if (request.Shard != Shard.Whole)
            throw new BiqaException("--repack needs every image of an archive. Leave out --shard.");
        if (request.Paths.FirstOrDefault(path => path == StandardInput.Name || Directory.Exists(path)) is { } other)
            throw new BiqaException($"--repack is for archives, and {other} is none. Name tar or zip files.");
        if (File.Exists(folder) || Directory.CreateDirectory(folder).EnumerateFileSystemInfos().Any())
            throw new BiqaException($"{folder} is in use, and --repack writes over nothing. Name a new folder.");
    }

    public void Add(Verdict verdict)
    {
        var row = verdict.Row;
        if (MemberPaths.Split(row.Path) is var (archive, name))
        {
            var file = Path.GetFullPath(archive);
            passed.TryAdd(file, []);
            passed[file][name] = row.Error is null && !verdict.Fails;
        }
        else if (Archive.IsArchive(row.Path))
            damaged.Add(Path.GetFullPath(row.Path));
        else if (row.Error is null)
            outside++;
    }

    public void Write()
    {
        // Shards of one name, in train/ and val/, keep those folders.
        var shared = ArchiveImages.SharedFolder(passed.Keys);
        var whole = passed.Where(archive => !damaged.Contains(archive.Key)).ToList();
        foreach (var (file, images) in whole)
        {
            var samples = images.Where(image => image.Value).Select(image => SampleOf(image.Key)).ToHashSet();
            using var archive = Archive.Open(file);
            AtomicFile.Write(Path.Join(folder, file[shared.Length..]), copy => archive.CopyTo(copy, IsKept));

            bool IsKept(Member member) =>
                !member.IsLink && images.GetValueOrDefault(member.Name, samples.Contains(SampleOf(member.Name)));
        }
        if (damaged.Count > 0)
            Messages.Warning($"these are not repacked, since they cannot be read whole: {Wording.List(damaged)}.");
        if (outside > 0)
            Messages.Warning($"--repack leaves out {Wording.Count(outside, "image")} outside archives.");
        var kept = whole.Sum(archive => archive.Value.Count(image => image.Value));
        Messages.Note($"Wrote {Wording.Count(kept, "image")} in {Wording.Count(whole.Count, "archive")} to {folder}.");
    }

    /// <summary>As in WebDataset, the files of a sample are those whose names agree up to the first dot.</summary>
    private static string SampleOf(string name) =>
        name.IndexOf('.', name.LastIndexOf('/') + 1) is >= 0 and var dot ? name[..dot] : name;
}
