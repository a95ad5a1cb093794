using System.Numerics;

namespace HyperIqa.Data.Images.Similarity;

/// <summary>
/// Finds the images that show the same picture, though resized, saved again or slightly cropped. A forest of random
/// projection trees proposes a few neighbours for each image, by their coarse shapes, and their fine detail decides.
/// </summary>
internal sealed class NearCopies
{
    private const int Trees = 16, LeafSize = 96;

    /// <summary>Copies that lost 5% on each side reach about 0.95, and two pages of one book about 0.7.</summary>
    private const float LeastCorrelation = 0.9f;

    /// <summary>Thumbnails that differ by no more grey levels than this look the same, even if flat.</summary>
    private const int Imperceptible = 2;

    private const int Side = ImageSignature.Side, Frequencies = 7, ShapeLength = 32;

    /// <summary>The norm of a shape. It holds whole numbers, so every processor gives the same sums.</summary>
    private const float ShapeNorm = 200;

    /// <summary>Shapes that are further apart than this squared distance are never looked at closely.</summary>
    private const float Reach = 0.7f * ShapeNorm * ShapeNorm;

    private static readonly float[][] Cosines =
    [
        .. Enumerable.Range(0, Frequencies).Select(frequency => Enumerable.Range(0, Side)
            .Select(at => (float)Math.Cos(Math.PI * frequency * (at + 0.5) / Side)).ToArray()),
    ];

    private readonly IReadOnlyList<ImageSignature?> signatures;
    private readonly float[][] shapes;
    private readonly int[] parents;

    /// <summary>For each image, the squared distance of the nearest shape that proved to be no copy.</summary>
    private readonly float[] nearestMiss;

    private readonly Random random = new(0);

    private NearCopies(IReadOnlyList<ImageSignature?> signatures)
    {
        this.signatures = signatures;
        shapes = [.. signatures.Select(signature => signature is null ? [] : Shape(signature.Bytes))];
        parents = [.. Enumerable.Range(0, signatures.Count)];
        nearestMiss = [.. signatures.Select(_ => Reach)];
    }

    /// <summary>A copy of a copy is in the same set. The time grows as n log n, however alike the images are.</summary>
    /// <param name="signatures">The same order gives the same result. A null is a copy of nothing.</param>
    /// <returns>For each image, the lowest index in its set of near copies, which is its own if it has none.</returns>
    public static int[] Find(IReadOnlyList<ImageSignature?> signatures)
    {
        var search = new NearCopies(signatures);
        int[] images = [.. Enumerable.Range(0, signatures.Count).Where(image => signatures[image] is not null)];
        for (var tree = 0; tree < Trees; tree++)
            search.Divide(images);
        return [.. Enumerable.Range(0, signatures.Count).Select(search.Root)];
    }

    /// <summary>A shape is the cosine transform's lowest frequencies at one contrast, and the mean colour.</summary>
    private static float[] Shape(byte[] bytes)
    {
        var shape = new float[ShapeLength];
        var filled = 0;
        for (var across = 0; across < Frequencies; across++)
        {
            var rows = new float[Side];
            for (var at = 0; at < Side * Side; at++)
                rows[at / Side] += bytes[at] * Cosines[across][at % Side];
            for (var down = across == 0 ? 1 : 0; across + down < Frequencies; down++)
                shape[filled++] = MathF.Sqrt(across + down) * rows.Zip(Cosines[down], (a, b) => a * b).Sum();
        }

        // The added constant keeps the noise in a flat image from passing for a shape.
        var scale = ShapeNorm / (MathF.Sqrt(shape.Sum(value => value * value)) + (Side * Side));
        for (var at = 0; at < filled + 3; at++)
            shape[at] = MathF.Round(at < filled ? shape[at] * scale : bytes[(Side * Side) + at - filled] / 4f);
        return shape;
    }

    private static bool AreCopies(ImageSignature first, ImageSignature second) =>
        first.Bytes.Zip(second.Bytes).All(pair => Math.Abs(pair.First - pair.Second) <= Imperceptible)
        || DetailPlane.Correlation(first, second) >= LeastCorrelation;

    /// <summary>Halves the images along the line between two of them, until few are left to compare.</summary>
    private void Divide(Span<int> images)
    {
        if (images.Length <= LeafSize)
        {
            foreach (var image in images)
                JoinNearest(image, images);
            return;
        }
        random.Shuffle(images);
        var places = new float[images.Length];
        for (var at = 0; at < images.Length; at++)
            places[at] = SquaredDistance(images[at], images[0]) - SquaredDistance(images[at], images[1]);
        places.AsSpan().Sort(images);
        Divide(images[..(images.Length / 2)]);
        Divide(images[(images.Length / 2)..]);
    }

    /// <summary>Tries one neighbour, and none as far as one that failed, so few pairs are looked at closely.</summary>
    private void JoinNearest(int image, Span<int> neighbours)
    {
        var root = Root(image);
        var (nearest, least) = (-1, nearestMiss[image]);
        foreach (var other in neighbours)
        {
            if (SquaredDistance(image, other) is var distance && distance < least && Root(other) != root)
                (nearest, least) = (other, distance);
        }
        if (nearest < 0)
            return;
        if (AreCopies(signatures[image]!, signatures[nearest]!))
            parents[Math.Max(root, Root(nearest))] = Math.Min(root, Root(nearest));
        else
            nearestMiss[image] = least;
    }

    private float SquaredDistance(int first, int second)
    {
        var sum = Vector<float>.Zero;
        for (var at = 0; at < ShapeLength; at += Vector<float>.Count)
        {
            var difference = new Vector<float>(shapes[first], at) - new Vector<float>(shapes[second], at);
            sum += difference * difference;
        }
        return Vector.Sum(sum);
    }

    private int Root(int image)
    {
        while (parents[image] != image)
            image = parents[image] = parents[parents[image]];
        return image;
    }
}
