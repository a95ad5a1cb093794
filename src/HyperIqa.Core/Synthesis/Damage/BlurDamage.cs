using System.Numerics;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>Double images, and blur that <see cref="CameraBlur"/> does not make.</summary>
internal static class BlurDamage
{
    private static readonly Severity GhostOffset = new(2, 5.5, 12, 36);
    private static readonly Severity TrailLength = new(4, 12, 28, 70);
    private static readonly Severity WetShare = new(0.08, 0.28, 0.55, 0.95);
    private static readonly Severity Sigma = new(1.2, 3, 6.5, 14);
    private static readonly Severity RankRadius = new(1, 3, 6, 12);

    /// <summary>Two exposures of about equal weight. The second may also be turned, scaled or a little soft.</summary>
    public static RgbImage DoubleImage(RgbImage image, double strength, Func<double> random)
    {
        var distance = (float)GhostOffset.At(strength) * image.Scale() * random.LogUniform(0.8, 2.2);
        var direction = random.OneOf(
            random.Direction(), random.Direction(), random.Direction(), Vector2.UnitX, Vector2.UnitY);
        var weight = random.Uniform(0.36, 0.56);
        var turn = random.Chance(0.3) ? random.Pair(-0.6, 0.6) * distance / (250 * image.Scale()) : Vector2.Zero;
        var motion = Matrix3x2.CreateRotation(turn.X, image.Size() / 2)
            * Matrix3x2.CreateScale(1 + turn.Y, image.Size() / 2)
            * Matrix3x2.CreateTranslation(direction * distance);
        var second = random.Chance(0.2) ? image.Blurred(1.5 * image.Scale()) : image;
        return image.Generate((x, y) =>
            Vector3.Lerp(image.At(x, y), second.At(Vector2.Transform(new Vector2(x, y), motion)), weight));
    }

    /// <summary>Three to six copies, in a row or scattered. A cable's echoes may be negative.</summary>
    public static RgbImage Echoes(RgbImage image, double strength, Func<double> random)
    {
        var step = GhostOffset.At(strength) * image.Scale() * random.LogUniform(0.7, 1.6);
        var direction = random.OneOf(random.Direction(), Vector2.UnitX);
        var isInRow = random.Chance(0.55);
        var decay = random.Between(0.65, 1);
        var negativeCopy = random.Chance(0.2) ? 2 : -1;
        var taps = new Tap[random.Integer(3, 6)];
        for (var copy = 0; copy < taps.Length; copy++)
        {
            var offset =
                (float)step * (isInRow ? direction * (copy - 1) : random.Direction() * random.Uniform(0.6, 1.4));
            var weight = Math.Pow(decay, copy) * (copy == negativeCopy ? -0.5 : 1);
            taps[copy] = new Tap((int)MathF.Round(offset.X), (int)MathF.Round(offset.Y), weight);
        }
        return Convolution.Apply(image, taps);
    }

    public static RgbImage Zoom(RgbImage image, double strength, Func<double> random) =>
        AboutCentre(image, strength, new Vector2(random.Uniform(-0.2, 0.2), 1), random);

    public static RgbImage Rotation(RgbImage image, double strength, Func<double> random) =>
        AboutCentre(image, strength, new Vector2(1, random.Uniform(-0.3, 0.3)), random);

    /// <summary>A point spread function that is a line, a ring, a cross, a box or a cloud of points.</summary>
    public static RgbImage RandomKernel(RgbImage image, double strength, Func<double> random)
    {
        const int Count = 48;
        var radius = (float)TrailLength.At(strength) * image.Scale() / 2;
        var along = random.OneOf(random.Direction(), Vector2.UnitX, Vector2.UnitY);
        var across = new Vector2(-along.Y, along.X) * random.Uniform(0.4, 1);
        var shape = random.Below(6);
        var taps = new Tap[Count];
        for (var index = 0; index < Count; index++)
        {
            var position = (2f * index / (Count - 1)) - 1;
            var point = shape switch
            {
                0 or 1 => new Vector2(1.2f * position, 0),
                2 => 0.7f * VectorDraws.UnitVector(MathF.PI * position),
                3 => index % 2 == 0 ? new Vector2(position, 0) : new Vector2(0, position),
                4 => new Vector2((index % 7) - 3, (index / 7) - 3) / 4.5f,
                _ => random.Pair(-0.8, 0.8),
            };
            var offset = radius * ((point.X * along) + (point.Y * across));
            taps[index] = new Tap((int)MathF.Round(offset.X), (int)MathF.Round(offset.Y), 1);
        }
        return Convolution.Apply(image, taps);
    }

    /// <summary>Drops that blur and bend what is behind them. The first covers the middle of the frame.</summary>
    public static RgbImage WetLens(RgbImage image, double strength, Func<double> random)
    {
        var soft = image.Blurred(Sigma.At(strength) * image.Scale() * random.Between(1.1, 2));
        var count = random.OneOf(1, 1, 2, 4, 9, 25);
        var radius = 500 * image.Scale() * (float)Math.Sqrt(WetShare.At(strength) * (count > 1 ? 1.7 : 1) / count / 3);
        var feather = random.Uniform(0.08, 0.35);
        var bend = random.OneOf(0, random.Uniform(-0.5, 0.7));
        var glare = random.OneOf(0, random.Uniform(0, 0.2));
        var result = image.Copy();
        for (var drop = 0; drop < count; drop++)
        {
            var centre = image.Size() * (drop == 0 ? random.Pair(0.4, 0.6) : random.Pair(0.05, 0.95));
            var half = radius * random.Pair(0.85, 1.25) * (1 + (feather / 2));
            var corner = centre - half;
            result.Fill((int)corner.X, (int)corner.Y, (int)(2 * half.X) + 2, (int)(2 * half.Y) + 2, (x, y) =>
            {
                var offset = new Vector2(x, y) - centre;
                var distance = (offset / half).Length();
                var seen = soft.At(new Vector2(x, y) + (offset * bend * (1 - distance)));
                var opacity = 1 - PixelOperations.SmoothStep(1 - feather, 1, distance);
                return Vector3.Lerp(result.At(x, y), Vector3.Lerp(seen, Vector3.One, glare), opacity);
            });
        }
        return result;
    }

    /// <summary>Grease, which draws light out into streaks and leaves little of the frame sharp.</summary>
    public static RgbImage SmearedLens(RgbImage image, double strength, Func<double> random)
    {
        var along = random.Direction() * (float)TrailLength.At(strength) * image.Scale() * random.Uniform(0.8, 2);
        var places = Enumerable.Range(-12, 25).Select(step => along * step / 12);
        Tap[] streak = [.. places.Select(place => new Tap((int)place.X, (int)place.Y, 1))];
        var soft = FloatImage.Linear(image.Blurred(0.5 * Sigma.At(strength) * image.Scale()));
        var smeared = Convolution.Apply(soft, streak).RoundLinear();
        var mask = new RandomField(image, random.Uniform(150, 350), 2, random).Mask(0.55 + (0.45 * strength), 0.35f);
        return image.Mix(smeared, (x, y) => 0.4f + (0.6f * mask(x, y)));
    }

    /// <summary>
    /// The median, least or greatest value along rows and then columns, as overdone denoising leaves.
    /// </summary>
    public static RgbImage RankFilter(RgbImage image, double strength, Func<double> random)
    {
        var rank = random.OneOf(0.5, 0.5, 0.5, 0, 1, random());
        var radius = image.Scaled(RankRadius.At(strength) * (1.4 - (1.2 * Math.Abs(rank - 0.5))));
        return RankAlongRows(RankAlongRows(image, radius, rank).Transposed(), radius, rank).Transposed();
    }

    /// <param name="motion">The shares of rotation and of zoom.</param>
    private static RgbImage AboutCentre(RgbImage image, double strength, Vector2 motion, Func<double> random)
    {
        var centre = image.Size() * random.Pair(0.25, 0.75);
        var step = motion * (float)TrailLength.At(strength) / 240;
        // Each pass averages two copies at half the last distance, so n passes give 2ⁿ copies.
        for (var pass = 0; pass < 5; pass++, step /= 2)
        {
            var source = image;
            var transform = Matrix3x2.CreateRotation(step.X, centre) * Matrix3x2.CreateScale(1 / (1 + step.Y), centre);
            image = source.Generate((x, y) =>
            {
                var from = Vector2.Transform(new Vector2(x, y), transform) + new Vector2(0.5f);
                return (source.At(x, y) + source.At((int)from.X, (int)from.Y)) / 2;
            });
        }
        return image;
    }

    /// <summary>Huang's running histogram.</summary>
    private static RgbImage RankAlongRows(RgbImage image, int radius, double rank)
    {
        var pixels = new byte[image.Pixels.Length];
        var wanted = (int)(rank * 2 * radius);
        var counts = new int[256];
        for (var line = 0; line < image.Height * 3; line++)
        {
            var start = (line / 3 * image.Width * 3) + (line % 3);
            Array.Clear(counts);
            for (var x = -radius; x <= radius; x++)
                counts[ValueAt(x)]++;
            for (int x = 0, level = 0, below = 0; x < image.Width; x++)
            {
                while (below > wanted)
                    below -= counts[--level];
                while (below + counts[level] <= wanted)
                    below += counts[level++];
                pixels[start + (3 * x)] = (byte)level;
                var (leaving, entering) = (ValueAt(x - radius), ValueAt(x + radius + 1));
                counts[leaving]--;
                counts[entering]++;
                below += (entering < level ? 1 : 0) - (leaving < level ? 1 : 0);
            }

            byte ValueAt(int x) => image.Pixels[start + (3 * Math.Clamp(x, 0, image.Width - 1))];
        }
        return image with { Pixels = pixels };
    }
}
