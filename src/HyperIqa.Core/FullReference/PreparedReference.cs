using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using static TorchSharp.torch;

namespace HyperIqa.Core.FullReference;

/// <summary>A reference image with its share of each metric's work done. All of it runs on the CPU.</summary>
internal sealed class PreparedReference : IDisposable
{
    /// <summary>SSIM's window and SR-SIM's quarter-size spectrum need about this much.</summary>
    public const int MinSide = 16;

    /// <summary>A strip is never shrunk, so its length is what bounds the memory of FSIMc's filters.</summary>
    public const int MaxSide = 16384;

    /// <summary>An A3 page at 600 dpi has 70.</summary>
    public const int MaxMegapixels = 75;

    private readonly int width, height, border;
    private readonly Planes planes;
    private readonly Comparison[] comparisons;
    private readonly IDisposable[] tensors;

    /// <param name="border">The pixels to cut off each edge of both images.</param>
    /// <exception cref="UnreadableImageException">The image is too small or too large.</exception>
    public PreparedReference(RgbImage reference, IReadOnlyList<Metric> metrics, int border = 0)
    {
        RequireUsableSize(reference, border);
        (width, height) = (reference.Width, reference.Height);
        this.border = border;
        Libtorch.Load();
        using var scope = NewDisposeScope();
        planes = new Planes(WithoutBorder(reference));
        comparisons = [.. metrics.Select(metric => metric.Prepare(planes))];
        tensors = [.. scope.DisposablesView];
        scope.Detach(tensors);
    }

    /// <summary>A value for each metric, in their order. Several threads may call it at once.</summary>
    /// <exception cref="UnreadableImageException">The sizes differ.</exception>
    public double[] Compare(RgbImage distorted)
    {
        if ((distorted.Width, distorted.Height) != (width, height))
        {
            throw new UnreadableImageException(
                "the distorted image",
                $"it is {distorted.Width}x{distorted.Height} and its reference is {width}x{height}. "
                + "Give two images of one size, or use 'biqa predict', which needs no reference.");
        }

        using var other = new Planes(WithoutBorder(distorted));
        return Array.ConvertAll(comparisons, comparison =>
        {
            using var scope = NewDisposeScope();
            return comparison(other);
        });
    }

    public void Dispose()
    {
        planes.Dispose();
        foreach (var tensor in tensors)
            tensor.Dispose();
    }

    public static void RequireUsableSize(RgbImage image, int border)
    {
        var advice =
            image.ShortSide < MinSide ? $"need at least {MinSide} pixels a side. Use a larger image"
            : image.ShortSide - (2L * border) < MinSide
                ? $"need at least {MinSide} pixels a side inside a border of {border}. Use a smaller --crop-border"
            : Math.Max(image.Width, image.Height) > MaxSide || (long)image.Width * image.Height > MaxMegapixels * 1e6
                ? $"take at most {MaxSide} pixels a side and {MaxMegapixels} megapixels. Crop or shrink both images"
            : null;
        if (advice is not null)
        {
            throw new UnreadableImageException(
                "the reference", $"it is {image.Width}x{image.Height}, and the metrics {advice}.");
        }
    }

    private RgbImage WithoutBorder(RgbImage image) => border == 0
        ? image
        : image.Crop(border, border, width - (2 * border), height - (2 * border)) with
        {
            Exact = image.Exact?.Chunk(width).Take(border..^border).SelectMany(row => row[border..^border]).ToArray(),
        };
}
