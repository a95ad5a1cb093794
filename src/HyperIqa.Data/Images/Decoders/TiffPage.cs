namespace HyperIqa.Data.Images.Decoders;

/// <summary>The tags that decide how we read a TIFF.</summary>
internal enum TiffTag
{
    SubfileType = 254,
    Width = 256,
    BitsPerSample = 258,
    Photometric = 262,
    StripOffsets = 273,
    SamplesPerPixel = 277,
    StripByteCounts = 279,
    PlanarConfiguration = 284,
    Predictor = 317,
    TileWidth = 322,
    TileLength = 323,
    TileOffsets = 324,
    TileByteCounts = 325,
    SubDirectories = 330,
    ExtraSamples = 338,
    SampleFormat = 339,
    DngVersion = 50706,
}

/// <summary>One image file directory of a TIFF or BigTIFF.</summary>
internal sealed class TiffPage
{
    private const int MaxEntries = 1024, MaxValues = 1 << 16, MaxBelow = 16;
    private const int Short = 3, Long = 4, PrivateTag = 65000;

    private readonly Stream file;
    private readonly long offset;

    // The length of an offset. An entry is a tag and a type of two bytes each, a count, and the values or their offset.
    private readonly int word;
    private readonly Dictionary<TiffTag, long> entries = [];
    private readonly long end;

    private TiffPage(Stream file, long offset)
    {
        const byte bigTiff = 43;
        var header = file.ReadAt(0, 4);
        this.file = file;
        IsBigEndian = header[0] == 'M';
        word = header.Contains(bigTiff) ? 8 : 4;
        this.offset = offset > 0 ? offset : Number(word, word);
        var countLength = word == 8 ? 8 : 2;
        end = this.offset + countLength;
        var count = Number(this.offset, countLength);
        for (var left = count is > 0 and <= MaxEntries ? count : 0; left > 0; left--, end += 4 + (2 * word))
        {
            if ((TiffTag)Number(end, 2) is var tag && Enum.IsDefined(tag))
                entries.TryAdd(tag, end);
        }
    }

    public bool IsBigEndian { get; }

    /// <summary>False where the directory is beyond the end of the file, or is no directory.</summary>
    public bool IsWhole => end <= file.Length && entries.ContainsKey(TiffTag.Width);

    /// <summary>A smaller copy of another page, or a transparency mask for one.</summary>
    public bool IsPreviewOrMask => (this[TiffTag.SubfileType] & 0b101) != 0;

    /// <summary>Whether it belongs to a page that is no preview. Viewers do not show such a directory.</summary>
    public bool IsBelowPage { get; private init; }

    /// <summary>A DNG, or a page of sensor values: a colour filter array, or linear raw.</summary>
    public bool IsCameraRaw => entries.ContainsKey(TiffTag.DngVersion) || this[TiffTag.Photometric] is 32803 or 34892;

    public bool IsPlanar => this[TiffTag.PlanarConfiguration] == 2;

    /// <summary>Grey and a palette have one, CMYK has four, and the others three.</summary>
    public int Colours => this[TiffTag.Photometric] switch { 0 or 1 or 3 => 1, 5 => 4, _ => 3 };

    /// <summary>Whether the first band after the colours is alpha, premultiplied (1) or not (2).</summary>
    public bool HasAlpha => this[TiffTag.ExtraSamples] is 1 or 2;

    /// <summary>Where the last strip or tile ends.</summary>
    public long DataEnd => Math.Max(
        EndOf(TiffTag.StripOffsets, TiffTag.StripByteCounts), EndOf(TiffTag.TileOffsets, TiffTag.TileByteCounts));

    /// <summary>The tag's first value, or 0 if it has none.</summary>
    public long this[TiffTag tag] => Values(tag).FirstOrDefault();

    /// <summary>Each directory, followed by those below it. A loop ends the list.</summary>
    public static IEnumerable<TiffPage> ReadAll(Stream file)
    {
        HashSet<long> seen = [];
        var pending = new Stack<(long Offset, bool IsBelowPage)>([(0, false)]);
        while (pending.TryPop(out var next))
        {
            var page = new TiffPage(file, next.Offset) { IsBelowPage = next.IsBelowPage };
            if (!seen.Add(page.offset))
                continue;
            yield return page;
            if (!page.IsWhole)
                continue;
            if (page.Number(page.end, page.word) is > 0 and var following)
                pending.Push((following, page.IsBelowPage));
            foreach (var below in page.Values(TiffTag.SubDirectories).Take(MaxBelow).Reverse())
                pending.Push((below, page.IsBelowPage || !page.IsPreviewOrMask));
        }
    }

    /// <summary>The file with this page as its only one.</summary>
    /// <param name="changes">A new value for each of these tags that the page has, or null to take it out.</param>
    public Stream Alone(params IEnumerable<(TiffTag Tag, long? Value)> changes)
    {
        byte[] Field(long number, int length) => Bytes.Of(number, length, IsBigEndian);
        List<(long, byte[])> patches = [(word, Field(offset, word)), (end, Field(0, word))];
        foreach (var (tag, value) in changes.Where(change => entries.ContainsKey(change.Tag)))
        {
            patches.Add((entries[tag], value is null
                ? Field(PrivateTag, 2)
                : [.. Field((long)tag, 2), .. Field(Long, 2), .. Field(1, word), .. Field(value.Value, 4)]));
        }
        return new PatchedStream(file, patches);
    }

    private IEnumerable<long> Values(TiffTag tag)
    {
        if (!entries.TryGetValue(tag, out var entry))
            return [];
        var size = Number(entry + 2, 2) switch { Short => 2, Long or 13 => 4, 16 or 18 => 8, _ => 1 };
        var count = (int)Math.Clamp(Number(entry + 4, word), 0, MaxValues);
        var field = entry + 4 + word;
        var start = count * size <= word ? field : Number(field, word);
        return Enumerable.Range(0, count).Select(index => Number(start + (index * size), size));
    }

    private long Number(long at, int length) => Bytes.ToNumber(file.ReadAt(at, length), IsBigEndian);

    private long EndOf(TiffTag offsets, TiffTag lengths) =>
        Values(offsets).Zip(Values(lengths), (start, length) => start + length).DefaultIfEmpty().Max();
}
