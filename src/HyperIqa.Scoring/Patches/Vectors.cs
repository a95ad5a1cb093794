namespace HyperIqa.Scoring.Patches;

internal static class Vectors
{
    /// <param name="vectors">At least one, all of one length.</param>
    public static float[] Mean(IReadOnlyList<float[]> vectors) =>
        [.. vectors[0].Select((_, index) => vectors.Average(vector => vector[index]))];
}
