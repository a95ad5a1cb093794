using HyperIqa.Core.Recipes;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;
using HyperIqa.Scoring.Methods.Kernel;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>
/// Our own method: kernel ridge regression, in closed form, on the features of a frozen int8 vision transformer.
/// </summary>
internal sealed class KernelMethod : IMethod
{
    public string Name => KernelArchitecture.Method;

    public string FixedPrecision => "int8";

    public void Check(Recipe recipe) => KernelSettings.Read(recipe);

    public void Check(Recipe recipe, Dataset rows) => rows.RequireSpread();

    public IReadOnlyList<string> StartingModels(Recipe recipe) =>
        KernelSettings.Read(recipe).StartFrom is { } model ? [model] : [];

    public IEnumerable<byte[]> InputHashes(Recipe recipe, FileHashes hashes)
    {
        var settings = KernelSettings.Read(recipe);
        return settings.Copies.SoundPictures().Concat(settings.Copies.LargePhotos()).Select(hashes.Of)
            .Prepend(KernelStartingPoint.Hash(settings));
    }

    public ModelFile Train(TrainingJob job)
    {
        using var training = new KernelTraining(job);
        return training.Run();
    }
}
