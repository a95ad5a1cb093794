using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Methods;

/// <summary>Departures from the way that a model was trained to score.</summary>
internal sealed record ScoringOptions
{
    /// <summary>The short side that larger images are shrunk to.</summary>
    public int? ShortSide { get; init; }

    /// <summary>Never shrinks.</summary>
    public bool NativeSize { get; init; }

    /// <summary>Whether either of those is set.</summary>
    public bool ChangesSize => NativeSize || ShortSide is not null;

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
