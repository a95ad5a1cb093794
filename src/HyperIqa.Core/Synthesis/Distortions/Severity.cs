namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>The amounts of a fault, such as a radius, at the strengths 0, 0.3, 0.6 and 1.</summary>
internal readonly record struct Severity(double JustVisible, double Obvious, double Ruined, double Extreme)
{
    /// <summary>Between those strengths the amount changes by equal ratios, which look like equal steps.</summary>
    public double At(double strength) => strength switch
    {
        < 0.3 => Between(JustVisible, Obvious, strength / 0.3),
        < 0.6 => Between(Obvious, Ruined, (strength - 0.3) / 0.3),
        _ => Between(Ruined, Extreme, (strength - 0.6) / 0.4),
    };

    private static double Between(double from, double to, double share) => from * Math.Pow(to / from, share);
}
