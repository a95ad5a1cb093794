namespace HyperIqa.Data.Images.Decoders;

/// <summary>Reads the image header of a JPEG XL codestream (ISO/IEC 18181-1) as far as its colour encoding.</summary>
internal sealed class JxlHeader
{
    private const int SignatureBits = 16;

    private readonly ReadOnlyMemory<byte> codestream;
    private int position = SignatureBits;

    private JxlHeader(ReadOnlyMemory<byte> codestream)
    {
        this.codestream = codestream;
        IsLossyWithProfile = ReadIsLossyWithProfile();
    }

    /// <summary>Whether the pixels are coded in XYB, the colour space of lossy files, beside an ICC profile.</summary>
    public bool IsLossyWithProfile { get; }

    public bool IsAnimated { get; private set; }

    /// <summary>Null for a container with no codestream. It holds one whole, or in parts that are numbered.</summary>
    public static JxlHeader? Read(byte[] file) =>
        file is [0xFF, ..] ? new JxlHeader(file)
        : Box.ReadAll(file).Find(box => box.Type is "jxlc" or "jxlp" && box.Body.Length > 4) is { } first
            ? new JxlHeader(first.Body[(first.Type == "jxlp" ? 4 : 0)..])
        : null;

    private bool ReadIsLossyWithProfile()
    {
        SkipSize();
        var isAllDefault = ReadFlag();
        if (isAllDefault)
            return false;
        if (ReadFlag())
            SkipExtraFields();
        SkipBitDepth();
        // Whether buffers of 16 bits are enough.
        position++;
        for (var extraChannels = ReadNumber((0, 0), (1, 0), (2, 4), (1, 12)); extraChannels > 0; extraChannels--)
            SkipExtraChannel();

        var isXyb = ReadFlag();
        var hasDefaultColours = ReadFlag();
        return isXyb && !hasDefaultColours && ReadFlag();
    }

    // The orientation, the size to show it at, a preview's size, and an animation's rate, loops and time codes.
    private void SkipExtraFields()
    {
        position += 3;
        if (ReadFlag())
            SkipSize();
        if (ReadFlag())
            SkipSides(ReadFlag() ? () => SkipNumber(0, 0, 5, 9) : () => SkipNumber(6, 8, 10, 12));
        IsAnimated = ReadFlag();
        if (!IsAnimated)
            return;
        SkipNumber(0, 0, 10, 30);
        SkipNumber(0, 0, 8, 10);
        SkipNumber(0, 3, 16, 32);
        position++;
    }

    private void SkipSize() => SkipSides(ReadFlag() ? () => position += 5 : () => SkipNumber(9, 13, 18, 30));

    // The height, then one of seven aspect ratios or else the width.
    private void SkipSides(Action skipSide)
    {
        skipSide();
        if (ReadBits(3) == 0)
            skipSide();
    }

    private void SkipBitDepth()
    {
        var isFloat = ReadFlag();
        SkipNumber(0, 0, 0, 6);
        if (isFloat)
            position += 4;
    }

    private void SkipExtraChannel()
    {
        const int alpha = 0, spotColour = 2, colourFilter = 5;
        var isPlainAlpha = ReadFlag();
        if (isPlainAlpha)
            return;
        var type = ReadNumber((0, 0), (1, 0), (2, 4), (18, 6));
        SkipBitDepth();
        SkipNumber(0, 0, 0, 3);
        var nameLength = ReadNumber((0, 0), (0, 4), (16, 5), (48, 10));
        position += (8 * nameLength) + type switch { alpha => 1, spotColour => 64, _ => 0 };
        if (type == colourFilter)
            SkipNumber(0, 2, 4, 8);
    }

    /// <summary>Two bits choose one of four forms, each a least value and a count of bits to add to it.</summary>
    private int ReadNumber(params ReadOnlySpan<(int Least, int Bits)> forms)
    {
        var (least, bits) = forms[ReadBits(2)];
        return least + ReadBits(bits);
    }

    private void SkipNumber(params ReadOnlySpan<int> bitsOfEachForm)
    {
        var bits = bitsOfEachForm[ReadBits(2)];
        position += bits;
    }

    private bool ReadFlag() => ReadBits(1) == 1;

    // The lowest bit comes first. Past the end there are zeros.
    private int ReadBits(int count)
    {
        var value = 0;
        for (var bit = 0; bit < count; bit++, position++)
        {
            if (position / 8 < codestream.Length)
                value |= ((codestream.Span[position / 8] >> (position % 8)) & 1) << bit;
        }
        return value;
    }
}
