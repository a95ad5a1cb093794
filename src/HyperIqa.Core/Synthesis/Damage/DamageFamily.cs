using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Damage;

/// <summary>One way to damage a picture, whose settings are drawn anew each time.</summary>
/// <param name="Fault">What a person would say is wrong with the result.</param>
/// <param name="Operation">What <see cref="Apply"/> runs.</param>
internal sealed record DamageFamily(
    string Name, Fault Fault, Func<RgbImage, double, Func<double>, RgbImage> Operation)
{
    public static IReadOnlyList<DamageFamily> All { get; } = DamageFamilies.List();

    /// <summary>In <see cref="All"/>.</summary>
    public int Place => All.TakeWhile(family => family.Name != Name).Count();

    /// <summary>It only maps colours to other colours, which often leaves a chart or logo as sound as it was.</summary>
    public bool OnlyRecolours { get; init; }

    /// <summary>It is still plain damage, and not a photographer's choice, on only a part of the frame.</summary>
    public bool CanBePartial { get; init; }

    /// <summary>No scene resembles it, but it changes the features so little that it must count extra.</summary>
    public bool IsFaint { get; init; }

    /// <summary>False where a chart, page or logo often comes out looking sound.</summary>
    public bool HarmsGraphics => !OnlyRecolours && Fault != Fault.Oversharpened;

    /// <param name="strength">
    /// On a photo that is seen at about 320 pixels: 0 is just visible, 0.3 a fault that a person would name, 0.6
    /// plainly ruined, and 1 extreme.
    /// </param>
    /// <param name="random">Draws evenly from 0 up to 1.</param>
    /// <returns>A new image of the same size.</returns>
    public RgbImage Apply(RgbImage image, double strength, Func<double> random) => strength is >= 0 and <= 1
        ? Operation(image, strength, random)
        : throw new ArgumentOutOfRangeException(nameof(strength), strength, "A strength runs from 0 to 1.");
}
