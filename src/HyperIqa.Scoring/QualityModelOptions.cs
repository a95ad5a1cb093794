using HyperIqa.Data.Images;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;

namespace HyperIqa;

/// <summary>How a <see cref="QualityModel"/> computes, and what it accepts.</summary>
public sealed class QualityModelOptions
{
    /// <summary>
    /// The model's file, the folder of the run that made it, "hyperiqa" or "niqe". Null for the built-in model.
    /// NIQE's parameters are downloaded when it is first opened.
    /// </summary>
    public string? Path { get; init; }

    /// <summary>
    /// A short side from 1 to 16384: that of the screen for the built-in model, or that which larger images are shrunk
    /// to. Null for the size that the model was trained at. Any other size moves the scale of the scores.
    /// </summary>
    public int? Size { get; init; }

    /// <summary>
    /// How many threads it uses in all, and so how many images it scores at once. Further calls wait their turn, which
    /// bounds memory. Null for all the processors.
    /// </summary>
    public int? Threads { get; init; }

    /// <summary>auto, cpu, cuda, cuda:N or mps. A GPU needs the package HyperIqa.Core.</summary>
    public string Device { get; init; } = "auto";

    /// <summary>It does not apply to an int8 model, such as the built-in one.</summary>
    public Precision Precision { get; init; }

    /// <summary>An image with more pixels than this is refused from its header. 300 by default.</summary>
    public double MaxMegapixels { get; init; } = ImageReadOptions.DefaultMaxMegapixels;

    /// <summary>A stream is refused as soon as it has given more bytes than this. 256 MiB by default.</summary>
    public int MaxStreamBytes { get; init; } = 256 << 20;

    /// <summary>Whether each result names the image's faults.</summary>
    public bool Explain { get; init; }

    /// <summary>
    /// Whether <see cref="Explain"/> also names the blur, noise and compression that a large photo shows only at 100 %.
    /// That takes up to twice as long.
    /// </summary>
    public bool ExplainAtFullSize { get; init; }

    /// <summary>Whether each result has a map of local scores.</summary>
    public bool Map { get; init; }

    /// <summary>
    /// Whether to run the model's fast form, which is over twice as fast and a little less accurate. Its scores are on
    /// the same scale, but differ for each image. Opening a model without one throws.
    /// </summary>
    public bool Fast { get; init; }

    /// <summary>The command's further options, which take the place of those here that say the same.</summary>
    internal ScoringOptions? Scoring { get; init; }

    /// <summary>Null in another's program.</summary>
    internal ProcessPlan? Process { get; init; }
}
