using System.Buffers.Binary;
using ImageMagick;

namespace HyperIqa.Data.Images;

/// <summary>Draws the first frame on the file's canvas, which may be larger than the frame.</summary>
internal sealed class GifDecoder(Stream stream, string name) : Decoder(stream, MagickFormat.Gif, name)
{
    // A picture in more than 256 colours is stored as tiles with no pause between them.
    private const int MaxTiles = 4096;

    private const byte Trailer = 0x3B;

    private (int Width, int Height) canvas;
    private bool fillsCanvas;

    public override (long Width, long Height) ReadSize()
    {
        using var frame = Ping();
        var screen = Source.ReadAt(6, 4);
        canvas.Width = BinaryPrimitives.ReadUInt16LittleEndian(screen);
        canvas.Height = BinaryPrimitives.ReadUInt16LittleEndian(screen.AsSpan(2));
        // Some programs write too small a canvas, or none. Browsers then show the whole frame.
        fillsCanvas = canvas.Width == 0 || canvas.Height == 0
            || (frame.Page is { X: 0, Y: 0 } && frame.Width >= canvas.Width && frame.Height >= canvas.Height);
        return fillsCanvas
            ? (frame.Width, frame.Height)
            : (Math.Max(canvas.Width, frame.Width), Math.Max(canvas.Height, frame.Height));
    }

    public override DecodedImage ReadPixels(int width, int height, int reduction)
    {
        if (fillsCanvas)
            return base.ReadPixels(width, height, reduction);

        var settings = Settings();
        settings.FrameCount = CountTiles();
        using var tiles = new MagickImageCollection();
        MagickException? loss = null;
        tiles.Warning += (_, warning) => loss ??= FindLoss(warning);
        Source.Position = 0;
        tiles.Read(Source, settings);
        if (loss is not null)
            throw loss;

        using var picture = new MagickImage(MagickColors.White, (uint)canvas.Width, (uint)canvas.Height);
        foreach (var tile in tiles)
            picture.Composite(tile, tile.Page.X, tile.Page.Y, CompositeOperator.Over);
        if (tiles[0].GetProfile("icc") is { } profile)
            picture.SetProfile(profile);
        return new DecodedImage(ToSrgb(picture), Orientation: 1);
    }

    // The format allows a file with no frame, and a frame with no pixels.
    protected override bool IsUnsupported(MagickException error) =>
        error.Message.Contains("NegativeOrZeroImageSize", StringComparison.Ordinal)
        && Source.ReadAt(Source.Length - 1, 1) is [Trailer];

    /// <summary>The frames up to the first pause, and no more of them than the canvas has room for.</summary>
    private uint CountTiles()
    {
        var settings = Settings();
        settings.FrameCount = MaxTiles;
        using var frames = new MagickImageCollection();
        Source.Position = 0;
        frames.Ping(Source, settings);

        var count = 0u;
        var room = (long)canvas.Width * canvas.Height;
        foreach (var frame in frames)
        {
            room -= (long)frame.Width * frame.Height;
            if (room < 0)
                break;
            count++;
            if (frame.AnimationDelay > 0)
                break;
        }
        return Math.Max(1, count);
    }
}
