using System.Numerics;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>Linear filters that raise, remove or invert parts of the spectrum.</summary>
internal static class FilterDamage
{
    /// <summary>Local contrast that is raised until every edge has a wide halo.</summary>
    public static RgbImage Halos(RgbImage image, double strength, Func<double> random)
    {
        var soft = image.Blurred(random.LogUniform(2.5, 9) * image.Scale());
        var amount = (float)new Severity(0.5, 2, 5.5, 14).At(strength);
        return image.Generate((x, y) => image.At(x, y) + (amount * (image.At(x, y) - soft.At(x, y))));
    }

    /// <summary>Ripples beside each edge, as failed deconvolution leaves.</summary>
    public static RgbImage Ringing(RgbImage image, double strength, Func<double> random)
    {
        var (spacing, lobes) = (image.Scaled(random.Between(2, 5)), random.Integer(2, 5));
        var gain = new Severity(0.12, 0.55, 1.5, 3.2).At(strength);
        var side =
            Enumerable.Range(1, lobes).Select(lobe => new Tap(lobe * spacing, 0, gain * Math.Pow(-0.8, lobe))).ToList();
        Tap[] across =
            [new(0, 0, 1 - (2 * side.Sum(tap => tap.Weight))), .. side, .. side.Select(tap => tap with { X = -tap.X })];
        return Convolution.Apply(image, random.Chance(0.35) ? [across, Convolution.Transposed(across)] : [across]);
    }

    /// <summary>Embossing, edge detection and their like: a random kernel whose weights sum to nothing.</summary>
    public static RgbImage EdgeFilter(RgbImage image, double strength, Func<double> random)
    {
        var offsets = Enumerable.Range(0, random.Integer(1, 4))
            .Select(_ => random.Direction() * (1.5f + (image.Scale() * random.Uniform(0, 3))))
            .ToArray();
        var (kind, gain) = (random.Below(4), random.Uniform(2, 5) / offsets.Length);
        var opacity = (float)new Severity(0.1, 0.45, 0.95, 1).At(strength);
        return image.Generate((x, y) =>
        {
            var (colour, response) = (image.At(x, y), Vector3.Zero);
            foreach (var offset in offsets)
                response += gain * (colour - image.At(x + (int)offset.X, y + (int)offset.Y));
            var filtered = kind switch
            {
                0 => Vector3.Abs(response),
                1 => Vector3.One - Vector3.Abs(response),
                _ => new Vector3(0.5f) + response,
            };
            return Vector3.Lerp(colour, filtered, opacity);
        });
    }

    /// <summary>A random gain for each frequency of a block cosine transform, as a wrong table gives.</summary>
    public static RgbImage SpectrumMask(RgbImage image, double strength, Func<double> random)
    {
        var side = random.OneOf(8, 8, 16, 32);
        var (spread, cutOff) = (new Severity(0.3, 1.1, 2.8, 6).At(strength), random.OneOf(side, side, side / 3));
        var gains = new float[side * side];
        for (var at = 0; at < gains.Length; at++)
        {
            var isCut = (at / side) + (at % side) > cutOff / Math.Max(strength / 0.6, 0.1);
            gains[at] = at == 0 ? 1 : isCut ? 0 : (float)(1 + (spread * random.Sign() * random.Between(0.5, 1.5)));
        }
        float[] forward = [.. Enumerable.Range(0, side * side).Select(at => (float)(
            Math.Sqrt((at < side ? 1.0 : 2) / side) * Math.Cos(Math.PI * ((at % side) + 0.5) * (at / side) / side)))];
        float[] inverse = [.. Enumerable.Range(0, side * side).Select(at => forward[(at % side * side) + (at / side)])];
        return image.WhileResized(Math.Min(1, 0.65 / image.Scale()), small =>
        {
            var result = small.Copy();
            var (block, spare) = (new Vector3[side * side], new Vector3[side * side]);
            foreach (var (left, top) in BlockDamage.Corners(small, side, side))
            {
                for (var at = 0; at < block.Length; at++)
                    block[at] = small.At(left + (at % side), top + (at / side));
                TransformRowsAndTranspose(block, spare, forward, side);
                TransformRowsAndTranspose(spare, block, forward, side);
                for (var at = 0; at < block.Length; at++)
                    block[at] *= gains[at];
                TransformRowsAndTranspose(block, spare, inverse, side);
                TransformRowsAndTranspose(spare, block, inverse, side);
                result.Fill(left, top, side, side, (x, y) => block[((y - top) * side) + x - left]);
            }
            return result;
        });
    }

    private static void TransformRowsAndTranspose(Vector3[] source, Vector3[] target, float[] basis, int side)
    {
        for (var row = 0; row < side; row++)
        {
            for (var output = 0; output < side; output++)
            {
                var sum = Vector3.Zero;
                for (var input = 0; input < side; input++)
                    sum += source[(row * side) + input] * basis[(output * side) + input];
                target[(output * side) + row] = sum;
            }
        }
    }
}
