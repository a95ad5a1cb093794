namespace HyperIqa.Core.Synthesis.Distortions;

/// <summary>Draws from a source of uniform numbers from 0 up to 1. Each takes exactly one number.</summary>
internal static class RandomDraws
{
    private const int QuantileCount = 4096;

    // Tukey's lambda distribution with λ = 0.14, whose quantiles are close to the normal distribution's.
    private static readonly float[] NormalQuantiles =
    [
        .. Enumerable.Range(0, QuantileCount)
            .Select(index => (index + 0.5) / QuantileCount)
            .Select(share => (float)(4.91 * (Math.Pow(share, 0.14) - Math.Pow(1 - share, 0.14)))),
    ];

    public static double Between(this Func<double> random, double low, double high) => low + (random() * (high - low));

    public static bool Chance(this Func<double> random, double probability) => random() < probability;

    /// <summary>A whole number from 0 to <paramref name="count"/> − 1.</summary>
    public static int Below(this Func<double> random, int count) => (int)(random() * count);

    public static T OneOf<T>(this Func<double> random, params T[] choices) => choices[random.Below(choices.Length)];

    /// <summary>Nearly normal, with mean 0 and deviation 1, and quick enough to draw for every pixel.</summary>
    public static float Normal(this Func<double> random) => NormalQuantiles[random.Below(QuantileCount)];
}
