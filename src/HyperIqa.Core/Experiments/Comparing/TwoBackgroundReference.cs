using HyperIqa.Core.FullReference;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Experiments.Comparing;

/// <summary>
/// A reference that measures a pair with transparency on white and on black, and gives each metric's worse value.
/// On white alone, a white shape cannot be seen.
/// </summary>
/// <param name="border">The pixels to cut off each edge of both images.</param>
internal sealed class TwoBackgroundReference(RgbImage reference, IReadOnlyList<Metric> metrics, int border = 0)
    : IDisposable
{
    private readonly PreparedReference onWhite = new(reference, metrics, border);

    private readonly Lazy<PreparedReference>? onBlack =
        reference.Alpha is null ? null : new(() => new PreparedReference(Srgb.OnBlack(reference), metrics, border));

    /// <inheritdoc cref="PreparedReference.Compare"/>
    public double[] Compare(RgbImage distorted)
    {
        var white = onWhite.Compare(distorted);
        if (onBlack is null && distorted.Alpha is null)
            return white;
        var black = (onBlack?.Value ?? onWhite).Compare(Srgb.OnBlack(distorted));
        return
        [
            .. metrics.Select((metric, at) =>
                metric.HigherIsBetter ? Math.Min(white[at], black[at]) : Math.Max(white[at], black[at])),
        ];
    }

    public void Dispose()
    {
        onWhite.Dispose();
        if (onBlack is { IsValueCreated: true })
            onBlack.Value.Dispose();
    }
}
