using System.Numerics;
using System.Text;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>The boxes of a HEIC or AVIF file (ISO/IEC 23008-12), as far as we must look into them.</summary>
internal sealed class HeifFile
{
    // The body of a "full" box starts with a version of one byte and flags of three.
    private const int VersionAndFlags = 4;

    private readonly List<Box> boxes;
    private readonly List<Box> properties;
    private readonly Box? primaryItem;
    private readonly Box? associations;

    public HeifFile(byte[] contents)
    {
        Contents = contents;
        boxes = Box.ReadAll(contents);
        var meta = Box.Inside(boxes, "meta", VersionAndFlags);
        var propertyBoxes = Box.Inside(meta, "iprp");
        properties = Box.Inside(propertyBoxes, "ipco");
        associations = propertyBoxes.Find(box => box.Type == "ipma");
        primaryItem = meta.Find(box => box.Type == "pitm" && box.Body.Length >= VersionAndFlags + IdLength(box));
        if (primaryItem?.Number(VersionAndFlags, IdLength(primaryItem)) is { } main)
            Pictures = [.. PicturesIn(meta).Prepend(main).Distinct()];
        MakePrimary(0);
        IsSequence = boxes.Exists(box => box.Type == "moov")
            && (Pictures.Count == 0 || IsSequenceBrand(contents.AsSpan(8, 4)));
    }

    public byte[] Contents { get; }

    /// <summary>The ids of the items that a viewer lists, the main one first.</summary>
    public List<long> Pictures { get; } = [];

    /// <summary>The properties of the main picture, in the order in which they apply.</summary>
    public List<Box> PrimaryProperties { get; private set; } = [];

    /// <summary>Whether a viewer plays its sequence. With still pictures beside that, its main brand decides.</summary>
    public bool IsSequence { get; }

    /// <summary>Other data at the end of a file, such as a phone's trailer, only looks like a cut box.</summary>
    public bool IsCutShort => boxes.Exists(box => box is { IsCutShort: true, Type: "meta" or "moov" or "mdat" });

    /// <summary>Whether it holds one picture in several layers of size or quality.</summary>
    public bool IsLayered => properties.Exists(box => box.Type is "lsel" or "a1op" or "a1lx" or "lhvC" or "oinf");

    /// <summary>Whether it is grey, with black at 16 and white at 235 as in video.</summary>
    public bool IsLimitedRangeGrey
    {
        get
        {
            var codings = properties.FindAll(box => box.Type is "av1C" or "hvcC");
            if (codings.Count == 0 || !codings.TrueForAll(IsGrey))
                return false;
            return PrimaryProperties.Find(IsCodePoints) is { } colour
                ? (colour.Number(10, 1) & 0x80) == 0
                : PrimaryProperties.Find(box => box.Type == "av1C") is { } av1 && HasLimitedRangeHeader(av1);
        }
    }

    /// <summary>Makes one of the <see cref="Pictures"/> the main one, which ImageMagick reads.</summary>
    public void MakePrimary(int index)
    {
        if (primaryItem is null)
            return;
        Bytes.Of(Pictures[index], IdLength(primaryItem)).CopyTo(primaryItem.Body[VersionAndFlags..]);
        PrimaryProperties = associations is null ? [] : [.. PropertiesOf(Pictures[index], associations)];
    }

    /// <summary>Turns the sequence into free space, so that ImageMagick reads the still pictures beside it.</summary>
    public void HideSequence()
    {
        if (primaryItem is null || boxes.Find(box => box.Type == "moov") is not { } sequence)
            return;
        "free"u8.CopyTo(sequence.TypeBytes.Span);
        var brands = boxes[0].Body.Span;
        for (var at = 0; at + 4 <= brands.Length; at += 4)
        {
            var brand = brands.Slice(at, 4);
            if (IsSequenceBrand(brand))
                "mif1"u8.CopyTo(brand);
        }
    }

    /// <summary>
    /// The standard lets the container's range overrule the coded data's. libheif does not when the container says
    /// "full range" and leaves all else unspecified. This specifies BT.601, which unspecified means anyway.
    /// </summary>
    public void SpecifyColourMatrix()
    {
        foreach (var colour in properties.Where(IsCodePoints))
        {
            if (colour.Body.Span[4..] is [0, 2, 0, 2, 0, 2, 0x80])
                colour.Body.Span[9] = 6;
        }
    }

    // "nclx", then the primaries, the transfer and the matrix in two bytes each, then one bit for the full range.
    public static bool IsCodePoints(Box box) => box.Type == "colr" && box.Body.Span.StartsWith("nclx"u8);

    private static bool IsSequenceBrand(ReadOnlySpan<byte> brand) =>
        Encoding.Latin1.GetString(brand) is "msf1" or "avis" or "hevc" or "hevx" or ['i', 's', 'o', _];

    private static int IdLength(Box box) => box.Number(0, 1) == 0 ? 2 : 4;

    /// <summary>Leaves out hidden items, thumbnails, alpha, depth and gain maps, and the parts of others.</summary>
    private static IEnumerable<long> PicturesIn(List<Box> meta)
    {
        // A reference is the id of an item, a count, and the ids of the items that it refers to.
        HashSet<long> parts = [];
        var length = meta.Find(box => box.Type == "iref") is { } references ? IdLength(references) : 0;
        foreach (var reference in Box.Inside(meta, "iref", VersionAndFlags))
        {
            if (reference.Type is "thmb" or "auxl")
                parts.Add(reference.Number(0, length));
            for (var at = length + 2; reference.Type == "dimg" && at < reference.Body.Length; at += length)
                parts.Add(reference.Number(at, length));
        }

        // An entry has a flag that hides it, its id, two bytes about protection, and its type.
        var list = meta.Find(box => box.Type == "iinf");
        foreach (var entry in Box.Inside(meta, "iinf", VersionAndFlags + (list is null ? 0 : IdLength(list))))
        {
            var idLength = entry.Number(0, 1) == 2 ? 2 : 4;
            var id = entry.Number(VersionAndFlags, idLength);
            var type = Encoding.Latin1.GetString(Bytes.Of(entry.Number(VersionAndFlags + idLength + 2, 4), length: 4));
            var isHidden = (entry.Number(3, 1) & 1) != 0;
            if (type is "hvc1" or "av01" or "grid" or "iden" or "iovl" && !isHidden && !parts.Contains(id))
                yield return id;
        }
    }

    private static bool IsGrey(Box coding) =>
        coding.Type == "av1C" ? (coding.Number(2, 1) & 0x10) != 0 : (coding.Number(16, 1) & 3) == 0;

    // A grey sequence header ends with a bit for the full range, a bit for film grain, and a closing 1.
    private static bool HasLimitedRangeHeader(Box av1)
    {
        const int sequenceHeader = 0x0A;
        for (var at = 4; at + 2 < av1.Body.Length; at += 2 + (int)av1.Number(at + 1, 1))
        {
            if (av1.Number(at, 1) != sequenceHeader)
                continue;
            var lastBytes = av1.Number(at + (int)av1.Number(at + 1, 1), 2);
            return lastBytes != 0 && ((lastBytes >> (BitOperations.TrailingZeroCount(lastBytes) + 2)) & 1) == 0;
        }
        return false;
    }

    // Each entry is an item's id, a count, and that many numbers of properties, from 1. Their top bit is a flag.
    private IEnumerable<Box> PropertiesOf(long item, Box associations)
    {
        var idLength = IdLength(associations);
        var (numberLength, mask) = (associations.Number(3, 1) & 1) == 0 ? (1, 0x7F) : (2, 0x7FFF);
        for (var at = VersionAndFlags + 4; at < associations.Body.Length;)
        {
            var first = at + idLength + 1;
            var count = (int)associations.Number(at + idLength, 1);
            if (associations.Number(at, idLength) == item)
            {
                return Enumerable.Range(0, count)
                    .Select(index => (int)associations.Number(first + (index * numberLength), numberLength) & mask)
                    .Where(number => number >= 1 && number <= properties.Count)
                    .Select(number => properties[number - 1]);
            }
            at = first + (count * numberLength);
        }
        return [];
    }
}
