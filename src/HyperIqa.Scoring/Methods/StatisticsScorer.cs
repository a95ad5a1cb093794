using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Faults;

namespace HyperIqa.Scoring.Methods;

/// <summary>What NIQE and BRISQUE share: they take the whole image at its own size, on the CPU, in float64.</summary>
internal abstract class StatisticsScorer(string method, ComputeOptions compute, ScoringOptions options) : IImageScorer
{
    public const string Arithmetic = "fp64";

    public Engine Engine { get; } = new("cpu", Arithmetic, compute.ThreadCount, UseThreads: _ => { });

    public IReadOnlyList<string> Warnings => [.. FindWarnings()];

    /// <summary>No image is enlarged.</summary>
    public int PatchSize => 1;

    /// <inheritdoc cref="IModelKind.DescribeOptions"/>
    public static string DescribeOptions(ScoringOptions options) =>
        options.ShortSide is { } side ? $"size {side}" : "native size";

    public bool MovesScale(int width, int height) => Math.Min(width, height) > options.ShortSide;

    public ScorerInput Read(ImageDecoder decode, ImageReadOptions limits, bool explain) =>
        new(decode(limits with { ShortSide = options.ShortSide }));

    public ImageScore Score(ScorerInput input, bool map, bool explain, CancellationToken cancel) =>
        Score(input, map, cancel) with
        {
            Diagnosis = explain ? Diagnosis.Of(output: 0, [], [], input.Image.ShortSide) : Diagnosis.None,
        };

    public ImageScore? ScoreRow(RatedImage row) => null;

    public void Dispose()
    {
    }

    protected abstract ImageScore Score(ScorerInput input, bool map, CancellationToken cancel);

    private IEnumerable<string> FindWarnings()
    {
        // A training's test is given the device and the precision that the training found, and not the user's.
        if (options.ReuseFeatures)
            yield break;
        if (options.Sampling is not null)
            yield return $"a {method} model uses the whole image, so --sampling does nothing.";
        if (compute.Precision != Precision.Auto)
            yield return ComputeOptions.UnusedPrecision(method, Arithmetic);
        if (compute.DeviceName is not ("auto" or "cpu"))
            yield return $"a {method} model always runs on the CPU, so the device that was asked for does nothing.";
    }
}
