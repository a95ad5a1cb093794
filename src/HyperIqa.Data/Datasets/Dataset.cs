namespace HyperIqa.Data.Datasets;

/// <summary>The side of a published or user-made split that an image is on.</summary>
internal enum Subset
{
    Train,
    Validation,
    Test,
}

/// <summary>One row of a data set.</summary>
/// <param name="Name">The image as the labels name it, with forward slashes. Unique in its data set.</param>
/// <param name="Path">Where the file is, or would be if it is missing.</param>
/// <param name="Mos">What people said, on the data set's own scale.</param>
internal sealed record RatedImage(string Name, string Path, double Mos)
{
    /// <summary>The path of the undistorted original, in a synthetic set.</summary>
    public string? Reference { get; init; }

    /// <summary>Images of one group stay on one side of a split. Without it, the reference is the group.</summary>
    public string? Group { get; init; }

    /// <summary>The kind of distortion, or the part of the set, that figures are also given for.</summary>
    public string? Type { get; init; }

    public double? Level { get; init; }

    public Subset? Subset { get; init; }

    /// <summary>Which data set of a <see cref="DatasetMix"/> it comes from, counted from 0.</summary>
    public int Set { get; init; }

    /// <summary>The image's path, and its reference's if it has one.</summary>
    public string[] Files() => Reference is null ? [Path] : [Path, Reference];
}

/// <summary>Images and what people said of them.</summary>
/// <param name="Name">A published set's name, or the file name of a user's table.</param>
internal sealed record Dataset(string Name, IReadOnlyList<RatedImage> Images, bool HigherIsBetter)
{
    /// <summary>What loads these rows again from any working folder.</summary>
    public DatasetSource? Source { get; init; }

    /// <summary>The same for each data set after the first, in a <see cref="DatasetMix"/>.</summary>
    public IReadOnlyList<DatasetSource>? MoreSources { get; init; }

    /// <summary>The label file that was read.</summary>
    public string? Labels { get; init; }

    /// <summary>Whether <c>biqa synth</c> made it. Its scores are then the agents', and no person's.</summary>
    public bool IsSynthesised => Labels is not null && SynthFolder.At(Labels) is not null;

    /// <summary>How many rows of the labels are not in <see cref="Images"/>, being bad or without an image.</summary>
    public int Skipped { get; init; }

    /// <summary>What was assumed or left out, for the user to see.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>For each score far outside the rest, a sentence that names its line. Training stops at one.</summary>
    public IReadOnlyList<string> Outliers { get; init; } = [];

    /// <summary>The rows marked for training, or all of them where there is no split.</summary>
    public Dataset TrainingRows() => Images.All(image => image.Subset is null)
        ? this
        : this with { Images = [.. Images.Where(image => image.Subset == Subset.Train)] };

    /// <summary>The rows marked for validation or testing.</summary>
    public List<RatedImage> HeldOutRows() => [.. Images.Where(row => row.Subset is Subset.Test or Subset.Validation)];

    /// <summary>Names the first score that is likely a typing error, and what to do. Null if there is none.</summary>
    public string? OutlierWarning() => Outliers.Count == 0
        ? null
        : $"{Outliers[0]} Fix it, or pass --skip-bad-rows to leave it out or --keep-outliers to keep it."
            + (Outliers.Count > 1 ? $" biqa dataset lists the {Outliers.Count - 1} more." : "");

    /// <summary>For training, since one such score can ruin a model.</summary>
    public void RequireNoOutliers()
    {
        if (OutlierWarning() is { } warning)
            throw new BiqaException(warning);
    }

    /// <summary>Throws unless the scores differ.</summary>
    public void RequireSpread()
    {
        if (Images.DistinctBy(image => image.Mos).Count() < 2)
            throw new BiqaException($"{Name}: there is nothing to learn. Give training rows with different scores.");
    }
}
