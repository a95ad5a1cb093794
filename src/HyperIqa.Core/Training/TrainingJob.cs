using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Training;

/// <summary>One training: what to learn from, how and where.</summary>
/// <param name="Method">The one that the recipe names.</param>
/// <param name="Dataset">The training rows alone.</param>
/// <param name="Rows">See <see cref="Provenance.Rows"/>.</param>
internal sealed record TrainingJob(
    IMethod Method, Recipe Recipe, Dataset Dataset, string Rows, int Seed, RunFolder Run, Compute Compute,
    IProgressListener Progress, CancellationToken Cancel)
{
    /// <summary>The rows that the model will be tested on. They identify the run, and no method reads them.</summary>
    public IReadOnlyList<RatedImage> HeldOut { get; init; } = [];

    /// <summary>The share of a plain table that was drawn to test on, for the run to record.</summary>
    public double? HoldoutShare { get; init; }

    /// <summary>Jobs on one data set may share it, so that each file is read once.</summary>
    public FileHashes Hashes { get; init; } = new();

    /// <summary>The key of each image's group, by the image's name. An image that is not here stands alone.</summary>
    public IReadOnlyDictionary<string, string> Groups { get; init; } = new Dictionary<string, string>();

    public Provenance Provenance => new(Dataset.Name, Rows, Dataset.Images.Count, Seed, Recipe.ToToml());

    /// <summary>fp32 or bf16, or that of a method that has no choice.</summary>
    public string Precision => Method.FixedPrecision ?? Compute.Precision.ToString().ToLowerInvariant();

    public string GroupOf(RatedImage image) => Groups.GetValueOrDefault(image.Name, image.Name);

    /// <summary>Does <paramref name="work"/> for each index on the workers, with progress.</summary>
    public T[] Map<T>(string activity, int count, Func<int, T> work)
    {
        var done = 0;
        Progress.Report(activity, 0, count);
        return Workers.Map(count, Compute.Threads, Compute.Workers, index =>
        {
            var result = work(index);
            Progress.Report(activity, Interlocked.Increment(ref done), count);
            return result;
        }, Cancel);
    }
}
