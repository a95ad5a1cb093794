using System.Numerics;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Core.Synthesis.Damage;

/// <param name="Image">It may be smaller than the original.</param>
/// <param name="Severities">The <see cref="FaultOutputs"/>, from 0 to 1. Plainly ruined is 1.</param>
/// <param name="Families">Those that were applied, in order.</param>
/// <param name="IsAsIntended">
/// False if the first family showed much less than its strength says. Its lowered severity is then only an estimate.
/// </param>
internal sealed record DamagedImage(
    RgbImage Image, float[] Severities, IReadOnlyList<DamageFamily> Families, bool IsAsIntended);

/// <summary>Composes families of damage, and labels the result by what can be seen in it.</summary>
internal static class RandomDamage
{
    private const double RuinedStrength = 0.6;
    private const int Attempts = 3, LeastShortSide = 200;

    /// <param name="families">A second family is sometimes drawn from these. It may be empty.</param>
    /// <param name="strength">Of <paramref name="first"/>, as in <see cref="DamageFamily.Apply"/>.</param>
    /// <param name="random">Draws evenly from 0 up to 1.</param>
    public static DamagedImage Apply(
        RgbImage image, IReadOnlyList<DamageFamily> families, DamageFamily first, double strength, Func<double> random)
    {
        var severities = new float[FaultOutputs.KernelCount];
        var isGraphic = VisibleChange.IsGraphic(image);
        List<DamageFamily> applied = [first];
        (image, var firstSeverity) = ApplyVisibly(image, first, strength, isGraphic, random);
        severities[FaultOutputs.OutputOf(first.Fault)] = firstSeverity;
        var isAsIntended = firstSeverity >= 0.75 * IntendedSeverity(first, strength);

        var second = families.Count > 0 && random.Chance(0.25) ? families[random.Below(families.Count)] : null;
        if (second is not null && CanFollow(first, second) && (second.HarmsGraphics || !isGraphic))
        {
            var secondStrength = Math.Min(strength, RuinedStrength) * random.Between(0.4, 1);
            (image, var severity) = ApplyVisibly(image, second, secondStrength, isGraphic, random);
            var output = FaultOutputs.OutputOf(second.Fault);
            severities[output] = Math.Max(severities[output], severity);
            applied.Add(second);
        }
        return new DamagedImage(Finish(image, isGraphic, random), severities, applied, isAsIntended);
    }

    /// <summary>No picture is left in a flat frame at any strength.</summary>
    private static double IntendedSeverity(DamageFamily family, double strength) =>
        family == CameraDamage.FlatFrame ? 1 : Math.Min(1, strength / RuinedStrength);

    /// <summary>False where the second would hide or undo the first, whose label would then be untrue.</summary>
    private static bool CanFollow(DamageFamily first, DamageFamily second) => (first.Fault, second.Fault) switch
    {
        _ when first == second => false,
        (Fault.Blank, _) or (_, Fault.Blank) => false,
        (_, Fault.Obstructed) => true,
        (Fault.Dark or Fault.Overexposed or Fault.LowContrast, var next) =>
            next is Fault.Blurry || second.Name is "sensor-noise" or "compression" or "webp",
        (Fault.Noisy or Fault.Oversharpened or Fault.Compressed, var next) =>
            next is Fault.ColourCast,
        (Fault.Corrupted, Fault.Blurry or Fault.Dark or Fault.LowContrast) => false,
        (Fault.Blurry, Fault.Oversharpened) => false,
        (Fault.ColourCast, var next) => next is not Fault.Corrupted && !second.OnlyRecolours,
        _ => true,
    };

    /// <summary>Draws again while the damage shows less than its strength says, and keeps what shows most.</summary>
    private static (RgbImage Image, float Severity) ApplyVisibly(
        RgbImage image, DamageFamily family, double strength, bool isGraphic, Func<double> random)
    {
        var intended = IntendedSeverity(family, strength);
        var before = VisibleChange.View(image);
        var best = (Image: image, Severity: -1f);
        for (var attempt = 0; attempt < Attempts && best.Severity < 0.9 * intended; attempt++)
        {
            var damaged = family.Apply(image, strength, random);
            if (attempt == 0 && family.CanBePartial && random.Chance(0.25))
                damaged = image.Mix(damaged, LargePart(image, random));
            var limit = VisibleChange.Between(before, VisibleChange.View(damaged)).SeverityLimit(family, isGraphic);
            if (Math.Min(intended, limit) > best.Severity)
                best = (damaged, (float)Math.Min(intended, limit));
        }
        return best;
    }

    /// <summary>A side, a band, a rectangle or patches, over about half of the frame or more.</summary>
    private static Func<int, int, float> LargePart(RgbImage image, Func<double> random)
    {
        var share = random.Uniform(0.45, 0.8);
        if (random.Chance(0.25))
            return new RandomField(image, random.Uniform(120, 300), 2, random).Mask(share, 0.03f);
        var size =
            image.Size() * random.OneOf<Vector2>(new(1, share), new(1, share), new(share, 1), new(MathF.Sqrt(share)));
        var corner = (image.Size() - size) * random.OneOf(Vector2.Zero, Vector2.One, random.Pair(0, 1));
        return (x, y) => x >= corner.X && y >= corner.Y && x < corner.X + size.X && y < corner.Y + size.Y ? 1 : 0;
    }

    private static RgbImage Finish(RgbImage image, bool isGraphic, Func<double> random)
    {
        if (random.Chance(isGraphic ? 0.2 : 0.55))
            image = CameraDamage.Finish(image, random);
        if (random.Chance(0.2) && image.ShortSide > LeastShortSide)
            image = HarmlessChanges.Resize(image, (int)random.LogUniform(LeastShortSide, image.ShortSide), random);
        return image;
    }
}
