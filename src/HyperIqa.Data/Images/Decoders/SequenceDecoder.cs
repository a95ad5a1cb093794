using ImageMagick;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>
/// Reads a format whose animations only its codec can play: AVIF, HEIC and JPEG XL. ImageMagick gives all their frames
/// at once, so all of them count towards the limit on memory.
/// </summary>
internal abstract class SequenceDecoder(Stream stream, MagickFormat format, string name) : Decoder(stream, format, name)
{
    // ImageMagick holds each frame, and so do we.
    private const int HeldBytesPerPixel = 8;

    private int count;
    private List<DecodedImage>? frames;

    protected bool IsSequence => count > 1;

    public override DecodedImage ReadPixels(Frame frame, int reduction) =>
        IsSequence ? (frames ??= ReadAllFrames())[frame.Index] : base.ReadPixels(frame, reduction);

    protected List<Frame> ReadSequence(ImageReadOptions limits)
    {
        var first = ReadHeader(index: 0);
        limits.Require(first, Name);
        var room = (limits.MaxBytes - first.Bytes) / (HeldBytesPerPixel * first.Width * first.Height);
        using var headers = Ping(SettingsFor((int)Math.Min(room, Frame.MaxCount) + 2));
        count = headers.Count;
        var bytes = first.Bytes + headers.Sum(header => (double)HeldBytesPerPixel * header.Width * header.Height);
        return !IsSequence ? [first] :
        [
            .. headers.Select((header, index) => new Frame(
                index, header.Width, header.Height, bytes,
                Frame.Shown((double)header.AnimationDelay / Math.Max(1, header.AnimationTicksPerSecond)))),
        ];
    }

    private MagickReadSettings SettingsFor(int frameCount)
    {
        var settings = Settings();
        settings.FrameCount = (uint)frameCount;
        return settings;
    }

    private List<DecodedImage> ReadAllFrames()
    {
        using var images = Read(SettingsFor(count));
        if (images.Count < count)
            throw Damaged("frames are missing");
        return [.. images.Select(image =>
        {
            using (image)
                return Convert(image);
        })];
    }
}
