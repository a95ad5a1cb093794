using HyperIqa.Core.Experiments;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Core.Tests.Training;

/// <param name="heard">Takes each activity and how much of it is done.</param>
internal sealed class Listener(Action<string, int>? heard = null) : IProgressListener
{
    public void Note(string text)
    {
    }

    public void Report(string activity, int done, int total, double? loss = null) => heard?.Invoke(activity, done);
}

internal static class TestJobs
{
    /// <summary>Keeps the features that trainings store out of the user's cache.</summary>
    static TestJobs()
    {
        var cache = new TempFolder();
        Environment.SetEnvironmentVariable("BIQA_CACHE", cache.Root);
        AppDomain.CurrentDomain.ProcessExit += (_, _) => cache.Dispose();
    }

    /// <summary>For a test that trains without a job from here. Calling it runs the static constructor.</summary>
    public static void UseOwnCache()
    {
    }

    /// <summary>A few steps of a built-in recipe on a random ResNet-18.</summary>
    public static TrainingJob Tiny(
        Dataset dataset, string folder, string recipe = Recipe.Quick, params string[] overrides) =>
        Of(dataset, folder, recipe, ["network.backbone=resnet18", "network.pretrained=false", .. overrides]);

    public static TrainingJob Of(Dataset dataset, string folder, string recipe, params string[] overrides)
    {
        var settings = MethodTable.LoadRecipe(recipe, overrides);
        return new(
            MethodTable.Of(settings), settings, dataset, "all", Seed: 0, new RunFolder(folder), TinyModel.Cpu,
            new Listener(), CancellationToken.None);
    }

    public static void StopAt(TrainingJob job, string stage, int step)
    {
        using var stop = new CancellationTokenSource();
        var listener = new Listener((activity, done) =>
        {
            if (activity == stage && done == step)
                stop.Cancel();
        });
        Assert.Throws<OperationCanceledException>(
            () => Trainer.Train(job with { Progress = listener, Cancel = stop.Token }));
    }
}
