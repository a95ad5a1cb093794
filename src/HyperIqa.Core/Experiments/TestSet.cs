using HyperIqa.Core.Synthesis;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Core.Experiments;

/// <param name="Group">The key that the image shares with those of its reference, its group and its copies.</param>
internal sealed record ScoredImage(string Name, string Path, string Group, double Mos, double Score)
{
    public string? Type { get; init; }

    /// <summary>Its generated weights along their first principal axes. Only a sample of the images has this.</summary>
    public double[]? Weights { get; init; }

    public static ScoredImage Of(RatedImage image, IReadOnlyDictionary<string, string> groups, double score) =>
        new(image.Name, image.Path, groups[image.Name], image.Mos, score) { Type = image.Type };
}

/// <summary>What one model or tool said of the images that it was tested on. Every figure follows from this.</summary>
/// <param name="Scorer">The model or the table of predictions, as the user would name it.</param>
internal sealed record TestSet(
    string Scorer,
    string Dataset,
    bool HigherScoreIsBetter,
    bool HigherMosIsBetter,
    IReadOnlyList<ScoredImage> Images)
{
    /// <summary>The side of the data set's own split, when only that was tested on.</summary>
    public string? Subset { get; init; }

    /// <summary>The number of the random split, from 1.</summary>
    public int? Split { get; init; }

    public int TrainCount { get; init; }

    /// <summary>How many images were to be tested on but have no score.</summary>
    public int Unscored { get; init; }

    /// <summary>Seeds the bootstrap.</summary>
    public int Seed { get; init; }

    /// <summary>The share of the variance along each axis of <see cref="ScoredImage.Weights"/>.</summary>
    public double[]? WeightVariance { get; init; }

    /// <summary>Only a synthesised set has these. Its MOS is then the agents' score, and no person's.</summary>
    public ExplorationFigures? Exploration { get; init; }

    /// <summary>The method's own figures against the references: means over the images that have one.</summary>
    public IReadOnlyDictionary<string, double>? Measures { get; init; }

    /// <summary>What a reader of the figures must know, such as that the model trained on these images.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Whether the model's file says that it was trained on some of these images.</summary>
    public bool TrainedOnImages { get; init; }

    /// <param name="warning">From <see cref="Leaks.InModel"/>. Null changes nothing.</param>
    public TestSet WarnOfTraining(string? warning) =>
        warning is null ? this : Warn(warning) with { TrainedOnImages = true };

    /// <summary>With one more warning, before the others, unless it is null.</summary>
    public TestSet Warn(string? warning) => warning is null ? this : this with { Warnings = [warning, .. Warnings] };

    /// <summary>A score turned to run the way that the MOS does, so that agreement is positive.</summary>
    public double Oriented(double score) => HigherScoreIsBetter == HigherMosIsBetter ? score : -score;

    public double[] OrientedScores() => [.. Images.Select(image => Oriented(image.Score))];

    public double[] Mos() => [.. Images.Select(image => image.Mos)];

    public string[] Groups() => [.. Images.Select(image => image.Group)];
}
