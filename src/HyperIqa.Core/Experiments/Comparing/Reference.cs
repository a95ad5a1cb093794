using HyperIqa.Core.FullReference;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Experiments.Comparing;

/// <param name="Values">Each metric's worst value over all the pages or frames.</param>
/// <param name="Frame">The page or frame that is worst by the first metric, from 1.</param>
internal sealed record Measurement(double[] Values, int Frames, int Frame, IReadOnlyList<string> Warnings);

/// <summary>
/// An original that images are measured against, frame by frame. Its first frame is prepared once for all of them.
/// Several threads may use it at once.
/// </summary>
internal sealed class Reference : IDisposable
{
    // The peak of all eight metrics on one pair. A large photo on each of many processors would fill any memory.
    private const long BytesPerPixel = 120;

    private static readonly MemoryGate Memory = new(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2);

    private static readonly ImageReadOptions Limits =
        new() { MaxMegapixels = PreparedReference.MaxMegapixels, MaxBytes = new ImageReadOptions().MaxBytes };

    private readonly ImageInput input;
    private readonly IReadOnlyList<Metric> metrics;
    private readonly int border;
    private readonly Lazy<(ReferenceFrame Frame, int Count, string[] Warnings)> first;

    /// <param name="border">The pixels to cut off each edge of both images.</param>
    public Reference(ImageInput input, IReadOnlyList<Metric> metrics, int border = 0)
    {
        this.input = input;
        this.metrics = metrics;
        this.border = border;
        first = new(() =>
        {
            using var image = OpenedImage.Open(input, Limits);
            return (Prepare(image, frame: 0), image.FrameCount, [.. image.Warnings]);
        });
    }

    /// <exception cref="UnreadableImageException">One of the two cannot be read, or they cannot be paired.</exception>
    public Measurement Compare(ImageInput distorted)
    {
        using var image = OpenedImage.Open(distorted, Limits);
        var (shared, count, complaints) = OfReference(() => first.Value);
        if (image.FrameCount != count)
        {
            throw new UnreadableImageException(
                image.Name,
                $"its pages or frames cannot be paired: it has {image.FrameCount}, and its reference has {count}. "
                + "Give two files with as many, or use 'biqa predict', which needs no reference.");
        }

        using var original = count > 1 ? OfReference(() => OpenedImage.Open(input, Limits)) : null;
        List<(int Frame, double[] Values)> rows = [];
        var isRounded = false;
        for (var frame = 0; frame < count; frame++)
        {
            using var own = frame > 0 ? OfReference(() => Prepare(original!, frame)) : null;
            rows.AddRange(image.AtFrame(frame, () =>
            {
                var pixels = image.ReadExact(frame);
                isRounded |= !pixels.IsExact || !(own ?? shared).IsExact;
                var bytes = BytesPerPixel * pixels.Image.Width * pixels.Image.Height;
                return Memory.Run(bytes, () => (own ?? shared).Compare(pixels).Select(row => (frame, row)).ToList());
            }));
        }

        var worst = metrics.Select((metric, at) => rows.MinBy(row => row.Values[at] * (metric.HigherIsBetter ? 1 : -1)))
            .ToList();
        List<string> warnings = [.. image.Warnings];
        warnings.AddRange(complaints.Union(original?.Warnings ?? []).Select(each => $"in its reference, {each}"));
        if (isRounded)
            warnings.Add("the pair was measured in 8 bits, though it has more. Convert both files to PNG to keep 16.");
        return new Measurement([.. worst.Select((row, at) => row.Values[at])], count, worst[0].Frame + 1, warnings);

        T OfReference<T>(Func<T> read)
        {
            try
            {
                return read();
            }
            catch (UnreadableImageException error)
            {
                throw new UnreadableImageException(
                    image.Name, $"its reference {input.Path} cannot be used: {error.Cause}", error);
            }
        }
    }

    public void Dispose()
    {
        if (first.IsValueCreated)
            first.Value.Frame.Dispose();
    }

    private ReferenceFrame Prepare(OpenedImage image, int frame) => image.AtFrame(frame, () =>
    {
        var pixels = image.ReadExact(frame);
        PreparedReference.RequireUsableSize(pixels.Image, border);
        return new ReferenceFrame(pixels, metrics, border);
    });
}
