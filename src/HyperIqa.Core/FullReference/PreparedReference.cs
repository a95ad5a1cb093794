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

    public const int MaxMegapixels = 64;

    private readonly Planes planes;
    private readonly Comparison[] comparisons;
    private readonly IDisposable[] tensors;

    /// <exception cref="UnreadableImageException">The image is too small or too large.</exception>
    public PreparedReference(RgbImage reference, IReadOnlyList<Metric> metrics)
    {
        RequireUsableSize(reference);
        Libtorch.Load();
        using var scope = NewDisposeScope();
        planes = new Planes(reference);
        comparisons = [.. metrics.Select(metric => metric.Prepare(planes))];
        tensors = [.. scope.DisposablesView];
        scope.Detach(tensors);
    }

    /// <summary>A value for each metric, in their order. Several threads may call it at once.</summary>
    /// <exception cref="UnreadableImageException">The sizes differ.</exception>
    public double[] Compare(RgbImage distorted)
    {
        if ((distorted.Width, distorted.Height) != (planes.Width, planes.Height))
        {
            throw new UnreadableImageException(
                "the distorted image",
                $"it is {distorted.Width}x{distorted.Height} and its reference is {planes.Width}x{planes.Height}. "
                + "Give two images of one size, or use 'biqa predict', which needs no reference.");
        }

        using var other = new Planes(distorted);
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

    private static void RequireUsableSize(RgbImage image)
    {
        var advice =
            image.ShortSide < MinSide ? $"need at least {MinSide} pixels a side. Use a larger image"
            : Math.Max(image.Width, image.Height) > MaxSide || (long)image.Width * image.Height > MaxMegapixels * 1e6
                ? $"take at most {MaxSide} pixels a side and {MaxMegapixels} megapixels. Crop or shrink both images"
            : null;
        if (advice is not null)
        {
            throw new UnreadableImageException(
                "the reference", $"it is {image.Width}x{image.Height}, and the metrics {advice}.");
        }
    }
}
