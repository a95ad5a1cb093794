using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Core.Experiments;

/// <summary>What a user asks of a training. Where it is silent, a run that goes on keeps what it has.</summary>
internal sealed record ExperimentRequest(
    RecipeChoice Recipe, ComputeOptions Computing, IProgressListener Progress, CancellationToken Cancel)
{
    /// <summary>Gives the data sets that the user describes, from the names to use if they name none.</summary>
    public Func<string[], DatasetSource[]>? Sources { get; init; }

    public int? Seed { get; init; }

    public NearCopyFinder Copies { get; } = new(Computing.ThreadCount, Progress, Cancel);

    /// <summary>Loads libtorch and the recipe.</summary>
    /// <param name="savedRecipe">The recipe file of a run that goes on.</param>
    public (Recipe Recipe, Compute Compute) Start(string? savedRecipe, RunIdentity? saved)
    {
        var compute = Compute.Start(Computing);
        var recipe = Recipe.Load(savedRecipe, compute.IsCuda, Progress.Note);
        if (Computing.Precision == Precision.Auto)
            return (recipe, saved?.WithPrecision(compute) ?? compute);
        if (MethodTable.Of(recipe).FixedPrecision is { } always)
            Progress.Note($"warning: {ComputeOptions.UnusedPrecision(recipe.MethodName, always)}");
        return (recipe, compute);
    }

    /// <param name="defaults">The data sets to load if the user named none.</param>
    /// <param name="saved">The data sets of a run that goes on.</param>
    public Dataset[] Load(DatasetSource[] defaults, DatasetSource[] saved) =>
    [
        .. (Sources?.Invoke([.. defaults.Select(source => source.NameOrTable)]) ?? defaults)
            .Select((source, at) => source.Continuing(saved.ElementAtOrDefault(at)).Load(Progress.Note)),
    ];
}
