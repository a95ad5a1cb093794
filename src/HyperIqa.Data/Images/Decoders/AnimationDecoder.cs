using ImageMagick;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>What becomes of a layer's rectangle before the next layer is drawn.</summary>
internal enum Disposal
{
    Keep,
    Clear,
    Restore,
}

/// <summary>One stored picture of an animation, which covers a rectangle of the canvas.</summary>
/// <param name="Blends">Whether the canvas shows through where the layer is transparent.</param>
/// <param name="AsFile">Makes a still file of the layer alone.</param>
internal sealed record Layer(
    int Left, int Top, int Width, int Height, double Seconds, bool Blends, Disposal Disposal, Func<byte[]> AsFile);

/// <param name="Tiles">How many layers make up the first frame. Each later one is a frame.</param>
internal sealed record Animation(int Width, int Height, List<Layer> Layers, int Tiles = 1);

/// <summary>
/// Plays a GIF, an APNG or an animated WebP as a browser does. ImageMagick would hold every frame at once, and cannot
/// read APNG, so it is given one layer at a time as a still file.
/// </summary>
internal abstract class AnimationDecoder(Stream stream, MagickFormat format, string name)
    : Decoder(stream, format, name)
{
    private Animation animation = new(0, 0, []);
    private Canvas? canvas;
    private Canvas? beforeLastLayer;
    private int drawn;

    // The canvas, its copy for a layer that restores it, and the frames that were handed out come on top.
    protected override double BytesPerPixel => base.BytesPerPixel + 20;

    public override IEnumerable<Frame> ReadFrames(ImageReadOptions limits)
    {
        animation = Parse(ReadAllBytes());
        var (width, height, layers, tiles) = animation;
        if (layers.Count == 0)
            throw Damaged("no frame");
        var pixels = Math.Max((double)width * height, layers.Max(layer => (double)layer.Width * layer.Height));
        return layers.Skip(tiles - 1).Select((layer, index) => new Frame(
            index, width, height, BytesPerPixel * pixels, layers.Count > tiles ? Frame.Shown(layer.Seconds) : null));
    }

    public override DecodedImage ReadPixels(Frame frame, int reduction)
    {
        var wanted = frame.Index + animation.Tiles;
        if (canvas is null || drawn > wanted)
        {
            canvas = new Canvas(animation.Width, animation.Height);
            drawn = 0;
        }
        for (; drawn < wanted; drawn++)
        {
            var (last, layer) = (drawn > 0 ? animation.Layers[drawn - 1] : null, animation.Layers[drawn]);
            var picture = Decode(layer);
            if (last?.Disposal == Disposal.Clear)
                canvas.Clear(last);
            else if (last?.Disposal == Disposal.Restore)
                canvas = beforeLastLayer!;
            beforeLastLayer = layer.Disposal == Disposal.Restore ? canvas.Copy() : null;
            canvas.Draw(layer, picture);
        }
        return new DecodedImage(canvas.ToImage(), Orientation: 1);
    }

    /// <summary>It throws if the file is cut short. It may stop after <see cref="Frame.MaxCount"/> frames.</summary>
    protected abstract Animation Parse(byte[] file);

    private RgbImage Decode(Layer layer)
    {
        using var file = new MemoryStream(layer.AsFile());
        var still = Format == MagickFormat.Png ? new PngDecoder(file, Name) : new Decoder(file, Format, Name);
        var frame = still.ReadFrames(new()).First();
        if ((frame.Width, frame.Height) != (layer.Width, layer.Height))
            throw Damaged("a frame is not of its stated size");
        var picture = still.ReadPixels(frame, reduction: 1).Image;
        still.Warnings.ForEach(Warn);
        Depth = still.Depth;
        return picture;
    }
}
