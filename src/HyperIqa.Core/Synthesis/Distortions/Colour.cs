using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>An sRGB colour, with coded values from 0 to 1.</summary>
internal readonly record struct Colour(double Red, double Green, double Blue)
{
    public static Colour Black => Grey(0);

    public static Colour White => Grey(1);

    /// <summary>Black or white, whichever stands out more against this colour.</summary>
    public Colour Contrasting => Filters.Luma(Red, Green, Blue) > 0.5 ? Black : White;

    public double this[int channel] => channel switch { 0 => Red, 1 => Green, _ => Blue };

    public static Colour Grey(double value) => new(value, value, value);

    public static Colour Any(Func<double> random) => new(random(), random(), random());

    public Colour Towards(Colour other, double share) => new(
        double.Lerp(Red, other.Red, share),
        double.Lerp(Green, other.Green, share),
        double.Lerp(Blue, other.Blue, share));
}
