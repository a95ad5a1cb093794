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
    /// <summary>Compares two image files of one size. Of several frames, each metric gives its worst.</summary>
    /// <param name="metrics">Which to give. With none, all are.</param>
    /// <exception cref="BiqaException">A file cannot be read, the sizes differ, or libtorch is missing.</exception>
    public static IReadOnlyDictionary<FullReferenceMetric, double> Compare(
        string reference, string image, params FullReferenceMetric[] metrics)
    {
        ArgumentException.ThrowIfNullOrEmpty(reference);
        ArgumentException.ThrowIfNullOrEmpty(image);
        return Measure(new ImageInput(reference, reference), new ImageInput(image, image), metrics);
    }

    /// <summary>Compares the contents of two image files of one size.</summary>
    /// <param name="metrics">Which to give. With none, all are.</param>
    /// <exception cref="BiqaException">One is no image, the sizes differ, or libtorch is missing.</exception>
    public static IReadOnlyDictionary<FullReferenceMetric, double> Compare(
        ReadOnlyMemory<byte> reference, ReadOnlyMemory<byte> image, params FullReferenceMetric[] metrics) =>
        Measure(Input(reference, "given as bytes"), Input(image, OpenedImage.Unnamed), metrics);

    /// <summary>Whether a higher value means that the image is closer to its original.</summary>
    public static bool HigherIsBetter(FullReferenceMetric metric) => Find(metric).HigherIsBetter;

    private static ImageInput Input(ReadOnlyMemory<byte> file, string name) =>
        new(name, name) { Bytes = file.ToArray() };

    private static Metric Find(FullReferenceMetric metric) =>
        Metrics.Find(metric.ToString()) ?? throw new ArgumentOutOfRangeException(nameof(metric));

    private static Dictionary<FullReferenceMetric, double> Measure(
        ImageInput reference, ImageInput image, FullReferenceMetric[] metrics)
    {
        ArgumentNullException.ThrowIfNull(metrics);
        var chosen = metrics.Length > 0 ? [.. metrics.Distinct()] : Enum.GetValues<FullReferenceMetric>();
        using var prepared = new Reference(reference, Array.ConvertAll(chosen, Find));
        return chosen.Zip(prepared.Compare(image).Values).ToDictionary();
    }
}
