using System.Text.RegularExpressions;
using HyperIqa.Data.Images;
using HyperIqa.Data.Images.Archives;

namespace HyperIqa.Data.Inputs;

/// <summary>Decides which files of a folder or an archive are images, and counts those that it passes over.</summary>
/// <param name="isOwnOutput">Tells the files that this command writes, which a second run must not score.</param>
internal sealed partial class FileFilter(Func<string, bool> isOwnOutput)
{
    // Where network drives, Windows and zip files keep thumbnails, deleted files and snapshots.
    private static readonly HashSet<string> SystemFolders = new(StringComparer.OrdinalIgnoreCase)
    {
        "@eaDir", "#recycle", "#snapshot", "@Recycle", "@Recently-Snapshot", "$RECYCLE.BIN",
        "System Volume Information", "__MACOSX", "lost+found",
    };

    /// <summary>How many entries were hidden, or were not images, and are in none of the other counts.</summary>
    public int PassedOver { get; private set; }

    public int CameraRaws { get; private set; }

    /// <summary>How many pictures that biqa drew were passed over.</summary>
    public int OwnPictures { get; private set; }

    /// <summary>How many archives, in folders or in other archives, stayed shut.</summary>
    public int Archives { get; private set; }

    /// <summary>How many links in archives were passed over. A link's image is there under its other name.</summary>
    public int Links { get; set; }

    /// <summary>How to score the first video or archive that was passed over, for when there is nothing else.</summary>
    public string? Advice { get; private set; }

    public static bool IsHidden(string name) => name.StartsWith('.') || SystemFolders.Contains(name);

    /// <param name="path">It is hidden if any of its parts is.</param>
    public bool PassesOverHidden(string path)
    {
        var isHidden = Array.Exists(path.Split('/'), IsHidden);
        PassedOver += isHidden ? 1 : 0;
        return isHidden;
    }

    /// <param name="isImage">Looks at the file's first bytes. It is asked only if the ending does not tell.</param>
    public bool Takes(string path, Func<bool> isImage)
    {
        if (isOwnOutput(path) || IsMap(path))
            OwnPictures++;
        else if (ImageFormats.HasImageEnding(path) || isImage())
            return true;
        else if (ImageFormats.HasRawEnding(path))
            CameraRaws++;
        else if (Archive.HasEnding(path))
        {
            Archives++;
            Advice ??= File.Exists(path)
                ? $"To score {path}, name it, or match it with a pattern."
                : "To score archives inside a tar, run: tar -xOf FILE | biqa predict -";
        }
        else
        {
            PassedOver++;
            Advice ??= OtherFormats.Advice(path) is { } advice && File.Exists(path) ? $"As for {path}, {advice}" : null;
        }
        return false;
    }

    // The map of a.jpg is a.jpg.map.jpg. A user's world.map.jpg has no image's ending before ".map".
    private static bool IsMap(string path) =>
        MapEnding().Match(path) is { Success: true } ending && ImageFormats.HasImageEnding(path[..ending.Index]);

    [GeneratedRegex(@"(\.[0-9]+)*\.map(\.[a-z]+)?\.jpg\z")]
    private static partial Regex MapEnding();
}
