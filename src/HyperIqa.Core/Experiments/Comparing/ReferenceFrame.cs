using System.Collections.Concurrent;
using HyperIqa.Core.FullReference;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Experiments.Comparing;

/// <summary>One page or frame of a reference, prepared in each form that a pair needs, when it first does.</summary>
/// <param name="border">The pixels to cut off each edge of both images.</param>
internal sealed class ReferenceFrame(
    (RgbImage Image, bool IsExact) reference, IReadOnlyList<Metric> metrics, int border) : IDisposable
{
    private readonly ConcurrentDictionary<(bool OnBlack, bool IsRounded), Lazy<PreparedReference>> forms = [];

    /// <inheritdoc cref="OpenedImage.ReadExact"/>
    public bool IsExact => reference.IsExact;

    /// <summary>
    /// Gives the metrics' values on white. A pair with transparency gets a second set on black, since a white shape
    /// cannot be seen on white. If the decoder rounded one of the two to 8 bits, the other is rounded too.
    /// </summary>
    public IEnumerable<double[]> Compare((RgbImage Image, bool IsExact) distorted)
    {
        var isRounded = !IsExact || !distorted.IsExact;
        bool[] backgrounds = reference.Image.Alpha is null && distorted.Image.Alpha is null ? [false] : [false, true];
        foreach (var onBlack in backgrounds)
        {
            RgbImage Form(RgbImage image) =>
                isRounded && image.Exact is not null ? Form(image with { Exact = null })
                : onBlack ? Srgb.OnBlack(image)
                : image;
            var prepared = forms.GetOrAdd(
                (onBlack && reference.Image.Alpha is not null, isRounded && reference.Image.Exact is not null),
                _ => new(() => new PreparedReference(Form(reference.Image), metrics, border)));
            yield return prepared.Value.Compare(Form(distorted.Image));
        }
    }

    public void Dispose()
    {
        foreach (var form in forms.Values.Where(form => form.IsValueCreated))
            form.Value.Dispose();
    }
}
