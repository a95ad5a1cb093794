using HyperIqa.Core.Experiments.Comparing;
using HyperIqa.Core.FullReference;
using HyperIqa.Data.Images;

namespace HyperIqa;

/// <summary>Compares an image with its original, as <c>biqa compare</c> does. Any thread may call it.</summary>
/// <example>
/// <code>
/// var values = FullReferenceMetrics.Compare("original.png", "copy.jpg", FullReferenceMetric.Ssim);
/// Console.WriteLine(values[FullReferenceMetric.Ssim]);
/// </code>
/// </example>
public static class FullReferenceMetrics
{
    private static readonly ImageReadOptions Reading = new() { MaxMegapixels = PreparedReference.MaxMegapixels };

    /// <summary>Compares two image files of one size.</summary>
    /// <param name="metrics">Which to give. With none, all are.</param>
    /// <exception cref="BiqaException">A file cannot be read, the sizes differ, or libtorch is missing.</exception>
    public static IReadOnlyDictionary<FullReferenceMetric, double> Compare(
        string reference, string image, params FullReferenceMetric[] metrics)
    {
        ArgumentException.ThrowIfNullOrEmpty(reference);
        ArgumentException.ThrowIfNullOrEmpty(image);
        return Measure(ImageReader.Read(reference, Reading), ImageReader.Read(image, Reading), metrics);
    }

    /// <summary>Compares the contents of two image files of one size.</summary>
    /// <param name="metrics">Which to give. With none, all are.</param>
    /// <exception cref="BiqaException">One is no image, the sizes differ, or libtorch is missing.</exception>
    public static IReadOnlyDictionary<FullReferenceMetric, double> Compare(
        ReadOnlyMemory<byte> reference, ReadOnlyMemory<byte> image, params FullReferenceMetric[] metrics) =>
        Measure(
            ImageReader.Read(reference, "the reference", Reading), ImageReader.Read(image, "the image", Reading),
            metrics);

    /// <summary>Whether a higher value means that the image is closer to its original.</summary>
    public static bool HigherIsBetter(FullReferenceMetric metric) => Find(metric).HigherIsBetter;

    private static Metric Find(FullReferenceMetric metric) =>
        Metrics.Find(metric.ToString()) ?? throw new ArgumentOutOfRangeException(nameof(metric));

    private static Dictionary<FullReferenceMetric, double> Measure(
        RgbImage reference, RgbImage image, FullReferenceMetric[] metrics)
    {
        ArgumentNullException.ThrowIfNull(metrics);
        var chosen = metrics.Length > 0 ? [.. metrics.Distinct()] : Enum.GetValues<FullReferenceMetric>();
        using var prepared = new TwoBackgroundReference(reference, Array.ConvertAll(chosen, Find));
        return chosen.Zip(prepared.Compare(image)).ToDictionary();
    }
}
