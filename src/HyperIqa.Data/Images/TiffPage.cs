namespace HyperIqa.Data.Images;

/// <summary>One image file directory of a TIFF or BigTIFF, with the few tags that decide how we read it.</summary>
/// <param name="Offset">Where the directory is in the file.</param>
internal sealed record TiffPage(long Offset, IReadOnlyDictionary<int, long[]> Tags)
{
    private const int SubfileType = 254;
    private const int Photometric = 262;
    private const int StripOffsets = 273;
    private const int SamplesPerPixel = 277;
    private const int StripByteCounts = 279;
    private const int PlanarConfiguration = 284;
    private const int TileOffsets = 324;
    private const int TileByteCounts = 325;
    private const int SubDirectories = 330;
    private const int SampleFormat = 339;
    private const int DngVersion = 50706;

    // The main picture is among the first few. These also end a file whose directories form a loop.
    private const int MaxPages = 16;
    private const int MaxEntries = 1024;

    private static readonly int[] KnownTags =
    [
        SubfileType, Photometric, StripOffsets, SamplesPerPixel, StripByteCounts, PlanarConfiguration, TileOffsets,
        TileByteCounts, SubDirectories, SampleFormat, DngVersion,
    ];

    /// <summary>A smaller copy of another page, or a transparency mask for one.</summary>
    public bool IsPreviewOrMask => (First(SubfileType) & 0b101) != 0;

    /// <summary>A DNG, or a page of sensor values: a colour filter array, or linear raw.</summary>
    public bool IsCameraRaw => Tags.ContainsKey(DngVersion) || First(Photometric) is 32803 or 34892;

    public bool IsFloatingPoint => First(SampleFormat) == 3;

    /// <summary>Grey or a palette, with further channels such as alpha in planes of their own.</summary>
    public bool IsGreyWithSeparatePlanes =>
        First(Photometric) is 0 or 1 or 3 && First(SamplesPerPixel) > 1 && First(PlanarConfiguration) == 2;

    /// <summary>Where the last strip or tile ends.</summary>
    public long End => Math.Max(EndOf(StripOffsets, StripByteCounts), EndOf(TileOffsets, TileByteCounts));

    /// <summary>The first pages, each followed by those below it. It stops quietly at what it cannot parse.</summary>
    public static List<TiffPage> ReadAll(Stream file)
    {
        var header = file.ReadAt(0, 16);
        if (header.Length < 16)
            return [];
        var layout = new TiffLayout(header);
        var pages = new List<TiffPage>();
        var pending = new Stack<long>([layout.FirstPage(header)]);
        while (pages.Count < MaxPages && pending.TryPop(out var offset))
        {
            if (offset == 0 || Read(file, layout, offset) is not var (page, next))
                continue;
            pages.Add(page);
            pending.Push(next);
            foreach (var below in page.Values(SubDirectories).Take(MaxPages).Reverse())
                pending.Push(below);
        }
        return pages;
    }

    private static (TiffPage Page, long Next)? Read(Stream file, TiffLayout layout, long offset)
    {
        // An entry is a tag and a type of two bytes each, a count, and the values or else their offset.
        var word = layout.OffsetLength;
        var entryLength = 4 + (2 * word);
        var countLength = word == 8 ? 8 : 2;
        var count = layout.Number(file.ReadAt(offset, countLength));
        if (count is <= 0 or > MaxEntries)
            return null;
        var entries = file.ReadAt(offset + countLength, (int)count * entryLength);
        if (entries.Length < count * entryLength)
            return null;

        var tags = new Dictionary<int, long[]>();
        foreach (var entry in entries.Chunk(entryLength))
        {
            var tag = (int)layout.Number(entry.AsSpan(0, 2));
            if (KnownTags.Contains(tag))
                tags.TryAdd(tag, ReadValues(file, layout, entry));
        }
        return (new TiffPage(offset, tags), layout.Number(file.ReadAt(offset + countLength + entries.Length, word)));
    }

    private static long[] ReadValues(Stream file, TiffLayout layout, byte[] entry)
    {
        const int maxValues = 1 << 16;
        var size = layout.Number(entry.AsSpan(2, 2)) switch
        {
            3 => 2,
            4 or 13 => 4,
            16 or 18 => 8,
            _ => 1,
        };
        var length = (int)Math.Clamp(layout.Number(entry.AsSpan(4, layout.OffsetLength)), 0, maxValues) * size;
        var field = entry[^layout.OffsetLength..];
        var bytes = length <= field.Length ? field[..length] : file.ReadAt(layout.Number(field), length);
        return [.. bytes.Chunk(size).Select(value => layout.Number(value))];
    }

    private long[] Values(int tag) => Tags.GetValueOrDefault(tag, []);

    private long First(int tag) => Values(tag).FirstOrDefault();

    private long EndOf(int offsets, int lengths) =>
        Values(offsets).Zip(Values(lengths), (offset, length) => offset + length).DefaultIfEmpty().Max();
}
