using System.Numerics;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>Things so near the lens that they are out of focus and badly lit.</summary>
internal static class ObstructionDamage
{
    private static readonly Severity HiddenShare = new(0.04, 0.2, 0.45, 0.85);

    /// <summary>One to three fingers that reach in from an edge, in shadow or with light shining through.</summary>
    public static RgbImage Finger(RgbImage image, double strength, Func<double> random)
    {
        var outwards = random.Direction();
        var sideways = new Vector2(-outwards.Y, outwards.X);
        var count = random.OneOf(1, 1, 1, 2, 3);
        var radius = (float)Math.Sqrt(HiddenShare.At(strength) / count) * random.Uniform(0.45, 0.65);
        var tip = new Vector2(0.5f) + (outwards * (0.68f - (0.8f * (float)Math.Sqrt(HiddenShare.At(strength)))));
        var tips = Enumerable.Range(0, count)
            .Select(index => tip + (sideways * radius * 1.8f * (index - ((count - 1) / 2f))) + random.Pair(-0.05, 0.05))
            .ToArray();
        var skin = random.OneOf<Vector3>(
            new(0.9f, 0.64f, 0.54f), new(0.85f, 0.3f, 0.2f), new(0.55f, 0.35f, 0.27f), new(0.6f, 0.36f, 0.35f));
        return Cover(image, strength, skin * random.Uniform(0.35, 1.05), random, place =>
        {
            var depth = float.MinValue;
            foreach (var each in tips)
            {
                var (along, aside) = (Vector2.Dot(place - each, outwards), Vector2.Dot(place - each, sideways));
                depth = Math.Max(depth, radius - new Vector2(Math.Min(along, 0), aside).Length());
            }
            return depth;
        });
    }

    /// <summary>Curved straps, cords or bars across the frame.</summary>
    public static RgbImage Strap(RgbImage image, double strength, Func<double> random)
    {
        var straps = Enumerable.Range(0, random.OneOf(1, 1, 2, 3))
            .Select(_ => (Centre: random.Pair(0.3, 0.7), Normal: random.Direction(), Bend: random.Uniform(-0.7, 0.7)))
            .ToArray();
        return Cover(image, strength, DullColour(random), random, place =>
        {
            var distance = float.MaxValue;
            foreach (var (centre, normal, bend) in straps)
            {
                var along = Vector2.Dot(place - centre, new Vector2(-normal.Y, normal.X));
                distance = Math.Min(distance, Math.Abs(Vector2.Dot(place - centre, normal) + (bend * along * along)));
            }
            return -distance;
        });
    }

    /// <summary>A case, sleeve or lens cap: a straight edge, a disc, a ring or a slit.</summary>
    public static RgbImage Occluder(RgbImage image, double strength, Func<double> random)
    {
        var (centre, normal) = (random.Pair(0.25, 0.75), random.Direction());
        return Cover(image, strength, DullColour(random), random, random.OneOf<Func<Vector2, float>>(
            place => Vector2.Dot(place, normal),
            place => -Vector2.Distance(place, centre),
            place => Vector2.Distance(place, centre + (normal * 0.25f)),
            place => Math.Abs(Vector2.Dot(place - centre, normal)),
            place =>
                Math.Min(Vector2.Dot(place - centre, normal), Vector2.Dot(place - centre, new(-normal.Y, normal.X)))));
    }

    /// <summary>Mud, dust or snow on the glass.</summary>
    public static RgbImage Dirt(RgbImage image, double strength, Func<double> random)
    {
        var field = new RandomField(image, random.LogUniform(30, 150), random.Integer(2, 4), random);
        var mask = field.Mask(HiddenShare.At(strength), random.Uniform(0.08, 0.35));
        var colour = random.OneOf(new Vector3(0.4f, 0.3f, 0.2f) * random.Uniform(0.2, 1.2), DullColour(random));
        var soft = image.Blurred(5 * image.Scale());
        var opacity = random.Uniform(0.78, 1);
        return image.Generate((x, y) => Vector3.Lerp(
            image.At(x, y), Vector3.Lerp(soft.At(x, y), colour * (1 - (0.2f * field[x, y])), opacity), mask(x, y)));
    }

    /// <summary>A fence, net or blind.</summary>
    public static RgbImage Mesh(RgbImage image, double strength, Func<double> random)
    {
        var (normal, period) = (random.Direction(), random.LogUniform(0.18, 0.45));
        var isCrossed = random.Chance(0.65);
        return Cover(image, strength, DullColour(random), random, place =>
        {
            var phases = new Vector2(Vector2.Dot(place, normal), Vector2.Dot(place, new(-normal.Y, normal.X))) / period;
            var distances = Vector2.Abs(phases - Vector2.Round(phases));
            return -2.5f * period * (isCrossed ? Math.Min(distances.X, distances.Y) : distances.X);
        });
    }

    private static Vector3 DullColour(Func<double> random) => random.OneOf(
        new(random.Uniform(0, 0.12)), new(random.Uniform(0.05, 0.3)), new(random.Uniform(0.5, 0.85)),
        random.Triple(0.05, 0.5));

    /// <summary>Hides the share of the frame where the depth is greatest.</summary>
    /// <param name="depthAt">Takes a place from (0, 0) to (1, 1), and grows towards the inside of the object.</param>
    private static RgbImage Cover(
        RgbImage image, double strength, Vector3 colour, Func<double> random, Func<Vector2, float> depthAt)
    {
        const int Side = 40;
        var depths = Enumerable.Range(0, Side * Side)
            .Select(at => depthAt(new Vector2((at % Side) + 0.5f, (at / Side) + 0.5f) / Side))
            .Order()
            .ToList();
        var edge = depths[(int)((1 - (HiddenShare.At(strength) * random.Between(0.9, 1.15))) * depths.Count)];
        var (feather, rim) = (random.LogUniform(0.012, 0.08), random.Uniform(-0.4, 0.6));
        var shading = new RandomField(image, random.Uniform(130, 400), 1, random);
        var (unevenness, roughness) = (random.Uniform(0.05, 0.4), random.Uniform(0, 0.025));
        return image.Generate((x, y) =>
        {
            var depth = depthAt(new Vector2(x, y) / image.Size()) - edge + (roughness * shading[x, y]);
            var light = 1 + (unevenness * shading[x, y]) + (rim * PixelOperations.SmoothStep(0.2f, 0, depth));
            return Vector3.Lerp(image.At(x, y), colour * light, PixelOperations.SmoothStep(-feather, feather, depth));
        });
    }
}
