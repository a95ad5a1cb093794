namespace HyperIqa;

/// <summary>How <see cref="Experiment"/> reads, trains and computes. Each stands for a flag of the command.</summary>
public sealed class ExperimentOptions
{
    /// <summary>The folder that holds a published data set, or a table's images.</summary>
    public string? DataRoot { get; init; }

    /// <summary>Leaves out the rows that cannot be read, and scores far outside the rest.</summary>
    public bool SkipBadRows { get; init; }

    /// <summary>Keeps a score that lies far outside the rest. Otherwise training stops at one.</summary>
    public bool KeepOutliers { get; init; }

    /// <summary>The table's code for "not rated", such as "0" or "-1,99", or "none".</summary>
    public string? Unrated { get; init; }

    /// <summary>Lets a split part images that look alike, such as those of a fixed camera.</summary>
    public bool IgnoreNearCopies { get; init; }

    /// <summary>A recipe's name or its TOML file. Null for the default, or for that of a run which goes on.</summary>
    public string? Recipe { get; init; }

    /// <summary>Changes to the recipe, each as KEY=VALUE.</summary>
    public IReadOnlyList<string> Settings { get; init; } = [];

    /// <summary>For <see cref="Experiment.Train"/>: the share of a table without a split to test on.</summary>
    public double? Holdout { get; init; }

    /// <summary>For <see cref="Experiment.Evaluate"/>: keeps to the test rows of the data set's own split.</summary>
    public bool TestRowsOnly { get; init; }

    /// <summary>Fixes every random choice.</summary>
    public int Seed { get; init; }

    /// <summary>auto, cpu, cuda, cuda:N or mps.</summary>
    public string Device { get; init; } = "auto";

    /// <summary>A run that goes on keeps its own under <see cref="Precision.Auto"/>.</summary>
    public Precision Precision { get; init; }

    /// <summary>Null for all the processors.</summary>
    public int? Threads { get; init; }
}
