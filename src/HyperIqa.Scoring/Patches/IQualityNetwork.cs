using HyperIqa.Data.Images;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Scoring.Patches;

/// <summary>A trained network. Several threads may score with it at once.</summary>
internal interface IQualityNetwork : IDisposable
{
    int PatchSize { get; }

    /// <param name="image">At least <see cref="PatchSize"/> on each side.</param>
    /// <param name="dense">Whether to score more patches, for a map.</param>
    PatchScores ScoreWindows(RgbImage image, bool dense);

    /// <summary>Scores the patch at each corner, each on its own.</summary>
    PatchScores ScoreCrops(RgbImage image, IReadOnlyList<Corner> corners);

    /// <summary>What the network sees, for <c>--map</c>. Every image gets the same names in the same order.</summary>
    /// <param name="image">As for <see cref="ScoreWindows"/>.</param>
    IReadOnlyList<Picture> Draw(RgbImage image) => [];

    /// <summary>Whether <see cref="Measure"/> gives anything, so that references are worth reading.</summary>
    bool Measures => false;

    /// <summary>
    /// How well the network guesses what only the reference could tell, as figures under their keys in a test's JSON.
    /// One that this image leaves undefined is not finite.
    /// </summary>
    /// <param name="reference">Of the image's size.</param>
    IReadOnlyDictionary<string, double> Measure(RgbImage image, RgbImage reference) => new Dictionary<string, double>();
}

/// <summary>A network that is shown the reference, as an upper bound for a blind one. Only tests can use it.</summary>
internal interface IOracleNetwork : IQualityNetwork
{
    /// <param name="image">As for <see cref="IQualityNetwork.ScoreWindows"/>.</param>
    /// <param name="reference">Of the image's size.</param>
    PatchScores ScoreBeside(RgbImage image, RgbImage reference);
}

/// <param name="Name">In lower-case letters. It goes into a file's name.</param>
/// <param name="Image">Of any size. It covers the whole image, on a fixed scale so that tiles join.</param>
internal sealed record Picture(string Name, RgbImage Image);

/// <summary>Where a patch starts.</summary>
internal readonly record struct Corner(int Left, int Top);

/// <param name="Deviation">How unsure the network is, in the units of its output, if it says.</param>
internal readonly record struct PatchScore(Corner Corner, float Output, float? Deviation = null);

/// <param name="Patches">Their mean is the network's output for the image.</param>
/// <param name="Local">What a map is drawn from.</param>
/// <param name="Embedding">
/// What the network made of the image's content, averaged over the patches. May be empty.
/// </param>
internal sealed record PatchScores(
    IReadOnlyList<PatchScore> Patches, IReadOnlyList<PatchScore> Local, float[] Embedding)
{
    /// <summary>
    /// How bad each of <see cref="FaultOutputs"/> is, from about 0 to 1. Empty if the model knows none.
    /// </summary>
    public float[] Severities { get; init; } = [];
}
