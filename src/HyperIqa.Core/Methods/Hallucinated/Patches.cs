using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Core.Methods.Hallucinated;

/// <summary>One step's patches, image by image.</summary>
/// <param name="References">Cut and turned as their images are. Empty if there are none.</param>
internal sealed record PatchBatch(int[] Images, RgbImage[] Distorted, RgbImage[] References);

/// <summary>The random, turned and flipped patches of §3.6, for one stage.</summary>
/// <param name="read">Gives an image by its index, and any reference at the same size.</param>
internal sealed class Patches(
    int count, Func<int, (RgbImage Image, RgbImage? Reference)> read, Schedule schedule, int side, double rotation,
    int seed)
{
    /// <summary>Batches run on from one shuffle into the next, as a short one would mislead batch norm.</summary>
    private readonly EpochOrder order = new(count, batch: 1, seed, schedule.Name);

    /// <summary>How many threads read a batch's images.</summary>
    public int Decoders { get; init; } = 1;

    public PatchBatch Draw(int step)
    {
        var random = SeededRandom.For(seed, $"{schedule.Name}.patches", step);
        int[] images =
        [
            .. Enumerable.Range(0, schedule.Batch)
                .Select(index => order.Batch((int)((((long)step * schedule.Batch) + index) % int.MaxValue))[0]),
        ];
        List<RgbImage> distorted = [], references = [];
        var decoded = Workers.Map(images.Length, Decoders, at => read(images[at]), CancellationToken.None);
        foreach (var (image, reference) in decoded)
        {
            for (var patch = 0; patch < schedule.Patches; patch++)
            {
                var at = new Corner(random.Next(image.Width - side + 1), random.Next(image.Height - side + 1));
                var (mirrored, degrees) = (random.Next(2) == 1, ((2 * random.NextDouble()) - 1) * rotation);
                distorted.Add(Cut(image, at, side, mirrored, degrees));
                if (reference is not null)
                    references.Add(Cut(reference, at, side, mirrored, degrees));
            }
        }
        return new PatchBatch(images, [.. distorted], [.. references]);
    }

    /// <summary>
    /// Turns a patch about its centre. It takes the nearest pixel, as interpolation would blur away the noise that the
    /// score is for. Beyond its edges the image is mirrored.
    /// </summary>
    public static RgbImage Cut(RgbImage image, Corner at, int side, bool mirrored, double degrees)
    {
        if (degrees == 0)
            return image.Crop(at.Left, at.Top, side, side, mirrored);
        var (sine, cosine) = Math.SinCos(double.DegreesToRadians(degrees));
        var (pixels, half) = (new byte[side * side * 3], (side - 1) / 2.0);
        for (var index = 0; index < side * side; index++)
        {
            var (x, y) = (((index % side) - half) * (mirrored ? -1 : 1), (index / side) - half);
            var column = Inside(at.Left + half + (x * cosine) - (y * sine), image.Width);
            var row = Inside(at.Top + half + (x * sine) + (y * cosine), image.Height);
            image.Pixels.AsSpan(((row * image.Width) + column) * 3, 3).CopyTo(pixels.AsSpan(index * 3));
        }
        return new RgbImage(side, side, pixels);
    }

    private static int Inside(double place, int length) =>
        length - 1 - Math.Abs(length - 1 - Math.Abs((int)Math.Round(place)));
}
