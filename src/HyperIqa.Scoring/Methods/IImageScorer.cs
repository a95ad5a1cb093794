using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;

namespace HyperIqa.Scoring.Methods;

/// <summary>Decodes one image. It may be called more than once.</summary>
internal delegate SizedImage ImageDecoder(ImageReadOptions options);

/// <summary>What a scorer needs of one image.</summary>
/// <param name="Image">At the size that it is scored at.</param>
/// <param name="FullSize">Null unless faults are to be named, and the scorer looks for them at full size.</param>
internal sealed record ScorerInput(SizedImage Image, RgbImage? FullSize = null)
{
    /// <summary>The second view, if the scorer has one.</summary>
    public RgbImage? Detail { get; init; }

    /// <summary>The short side of the image where the scorer sees it largest.</summary>
    public int SeenSide { get; init; } = Image.Pixels.ShortSide;

    /// <summary>What errors call the image.</summary>
    public string Name { get; init; } = OpenedImage.Unnamed;
}

/// <summary>Where and how a model runs.</summary>
/// <param name="Device">Such as cpu or cuda:0.</param>
/// <param name="Precision">fp64, fp32, bf16 or int8.</param>
/// <param name="Workers">How many images it is best to score at once.</param>
/// <param name="UseThreads">
/// Sets how many threads a score takes when it is started from the calling one, and loads what that needs.
/// </param>
internal sealed record Engine(string Device, string Precision, int Workers, Action<int> UseThreads);

/// <summary>An open model: an image in, a score out. Several threads may use it at once.</summary>
internal interface IImageScorer : IDisposable
{
    Engine Engine { get; }

    /// <summary>About options that it cannot follow, or that harm its scores.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>The side of a patch. Smaller images are enlarged to this.</summary>
    int PatchSize { get; }

    /// <summary>Whether the options have an image of this size scored at another size than usual.</summary>
    bool MovesScale(int width, int height);

    /// <summary>Decodes the image. It uses no GPU, so any number of threads may do it.</summary>
    /// <param name="limits">Which images to refuse.</param>
    ScorerInput Read(ImageDecoder decode, ImageReadOptions limits, bool explain);

    /// <param name="explain">Whether to name the faults. The input must have been read for that too.</param>
    /// <param name="cancel">Is looked at before each tile.</param>
    ImageScore Score(ScorerInput input, bool map, bool explain, CancellationToken cancel);

    /// <summary>Scores a data set's row by more than its pixels, or gives null to have those scored.</summary>
    ImageScore? ScoreRow(RatedImage row);

    /// <summary>The method's own figures against a reference. Null, with nothing read, if it has none.</summary>
    Dictionary<string, double>? Measure(string path, string reference) => null;
}
