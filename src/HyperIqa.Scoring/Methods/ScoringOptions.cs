using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Methods;

/// <summary>Departures from the way that a model was trained to score.</summary>
internal sealed record ScoringOptions
{
    /// <summary>The short side that larger images are shrunk to. For a model of two views, the screen's.</summary>
    public int? ShortSide { get; init; }

    /// <summary>Never shrinks.</summary>
    public bool NativeSize { get; init; }

    /// <summary>Whether either of those is set.</summary>
    public bool ChangesSize => NativeSize || ShortSide is not null;

    /// <summary>The screen that a model of two views judges an image on.</summary>
    public DetailView Screen => new(TileSide: 0, NativeSize ? int.MaxValue : ShortSide ?? DetailView.FullHd);

    /// <summary>Whether a model of two views looks for faults at 100 % too. Other models always do.</summary>
    public bool LooksAtFullSize { get; init; }

    /// <summary>Runs the model's fast form.</summary>
    public bool Fast { get; init; }

    public Sampling? Sampling { get; init; }

    /// <summary>Places the patches of <see cref="ModelFiles.Sampling.Crops"/>.</summary>
    public int Seed { get; init; }

    /// <summary>Which images to refuse.</summary>
    public ImageReadOptions Limits { get; init; } = new();

    /// <summary>
    /// For a split's test rows: shares a frozen backbone's features with the trainings on other splits.
    /// </summary>
    public bool ReuseFeatures { get; init; }

    /// <summary>Whether a data set's rows are scored, which an <see cref="IOracleNetwork"/> needs.</summary>
    public bool ScoresRows { get; init; }

    /// <summary>Keeps the whole network in libtorch, even where ONNX Runtime would be faster.</summary>
    public bool InLibtorch { get; init; }
}
