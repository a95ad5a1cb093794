using HyperIqa.Data.Images;
using HyperIqa.Data.Tables;

namespace HyperIqa.Core.Experiments.Comparing;

/// <summary>Pairs two lists of images by name as <see cref="Pairing"/> does, but uses no image twice.</summary>
internal sealed class OneToOnePairing
{
    private readonly Side old;
    private readonly Side @new;

    /// <param name="suffixes">Left off the names of both sides.</param>
    public OneToOnePairing(
        IReadOnlyList<ImageInput> oldImages, IReadOnlyList<ImageInput> newImages, IReadOnlyList<string> suffixes)
    {
        old = new Side(oldImages, suffixes);
        @new = new Side(newImages, suffixes);
        int[][] forward = [.. newImages.Select(image => old.Index.Find(image.Name, suffixes))];
        int[][] backward = [.. oldImages.Select(image => @new.Index.Find(image.Name, suffixes))];

        // Names that find each other come first, so that old/cat.png goes with new/cat.png beside new/zoo/cat.png.
        foreach (var (newAt, found) in forward.Index())
        {
            if (found is [var oldAt] && backward[oldAt] is [var back] && back == newAt)
                Join(oldAt, newAt);
        }
        var candidates = forward.SelectMany((found, newAt) => found.Select(oldAt => (Old: oldAt, New: newAt)))
            .Concat(backward.SelectMany((found, oldAt) => found.Select(newAt => (Old: oldAt, New: newAt))))
            .Where(pair => old.Partners[pair.Old] is null || @new.Partners[pair.New] is null)
            .Distinct()
            .ToList();
        old.Candidates = candidates.ToLookup(pair => pair.Old, pair => pair.New);
        @new.Candidates = candidates.ToLookup(pair => pair.New, pair => pair.Old);
        var open = candidates.FindAll(pair => old.Partners[pair.Old] is null && @new.Partners[pair.New] is null);
        var (byOld, byNew) = (open.ToLookup(pair => pair.Old), open.ToLookup(pair => pair.New));
        foreach (var pair in open.Where(pair => byOld[pair.Old].Count() == 1 && byNew[pair.New].Count() == 1))
            Join(pair.Old, pair.New);
    }

    /// <summary>Places in the two lists, in the order of the old one.</summary>
    public IEnumerable<(int Old, int New)> Pairs =>
        old.Partners.Index().Where(each => each.Item is not null).Select(each => (each.Index, each.Item!.Value));

    /// <summary>The old images without a partner, each with the reason as its error.</summary>
    public IEnumerable<ImageInput> UnpairedOld => Unpaired(old, @new, "new");

    /// <summary>The same for the new images.</summary>
    public IEnumerable<ImageInput> UnpairedNew => Unpaired(@new, old, "old");

    private static IEnumerable<ImageInput> Unpaired(Side side, Side other, string otherName)
    {
        foreach (var (at, image) in side.Images.Index().Where(each => side.Partners[each.Index] is null))
            yield return image with { Error = image.Error ?? Reason(image, [.. side.Candidates[at]]) };

        string Reason(ImageInput image, int[] candidates) => candidates switch
        {
            [] when other.Index.LikelySuffix(image.Name) is { } suffix =>
                $"no {otherName} image has this name. To pair it without its {Wording.Quote(suffix)}, pass that as "
                + "--suffix.",
            [] => $"no {otherName} image has this name. Add one, or leave this out with --exclude.",
            [var only] => $"another image goes with {other.Images[only].Path} too. Keep only one of them.",
            _ => $"it could go with any of {Wording.List(candidates.Select(at => other.Images[at].Path))}. "
                + "Keep only one.",
        };
    }

    private void Join(int oldAt, int newAt)
    {
        old.Partners[oldAt] = newAt;
        @new.Partners[newAt] = oldAt;
    }

    private sealed class Side(IReadOnlyList<ImageInput> images, IReadOnlyList<string> suffixes)
    {
        public IReadOnlyList<ImageInput> Images => images;

        public NameIndex Index { get; } = new(images, suffixes);

        public int?[] Partners { get; } = new int?[images.Count];

        /// <summary>For an image that found no partner at once, those of the other side that its name fits.</summary>
        public ILookup<int, int> Candidates { get; set; } = Array.Empty<int>().ToLookup(at => at);
    }
}
