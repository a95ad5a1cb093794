using HyperIqa.Core.Backbones;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Regression;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.Methods.Brisque;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Brisque;

/// <summary>
/// BRISQUE (Mittal, Moorthy and Bovik, 2012): a regression with an RBF kernel on 36 statistics of an image. Theirs is
/// support vector regression, and ours ridge regression. The cache keeps the features, so a run needs no checkpoint.
/// </summary>
internal sealed class BrisqueMethod : IMethod
{
    public string Name => BrisqueKind.Method;

    public string FixedPrecision => StatisticsScorer.Arithmetic;

    public void Check(Recipe recipe) => BrisqueSettings.Read(recipe);

    public void Check(Recipe recipe, Dataset rows) => rows.RequireSpread();

    public ModelFile Train(TrainingJob job)
    {
        var settings = BrisqueSettings.Read(job.Recipe);
        var scale = TrainingImages.ScaleOf(job);
        var images = job.Dataset.Images;
        var store = new VectorStore(new BrisqueFeatures(), job.Hashes);
        var features = job.Map("features", images.Count, index => store.Of(images[index].Path));
        RegressionRow[] rows =
        [
            .. images.Select(image => new RegressionRow(
                image.Name, job.GroupOf(image), image.Set == 0 ? 1 : settings.LaterWeight, image.Set)),
        ];
        float[] targets = [.. images.Select(image => (float)((image.Mos - scale.Offset) / scale.Factor))];

        Compute.UseThreads(job.Compute.Threads);
        using var scope = NewDisposeScope();

        // The features are in different units, so each gets an equal share of the distance.
        FeatureGroup[] groups = [.. Enumerable.Repeat(new FeatureGroup(Width: 1, Share: 1), store.Width)];
        var projection = Projection.Fit(Tensors.FromRows(features), groups, settings.Spread, store.Width, job.Seed);
        var points = projection.Apply(Tensors.FromRows(features));
        var solution = new NystromRidge(points, Tensors.From(targets, rows.Length, 1), rows, job.Seed, job.Cancel)
            .Solve(settings.Centres, settings.Penalty);
        if (solution.Describe(scale) is { } choice)
            job.Progress.Note(choice);

        var info = new ModelInfo(
            Name, Architecture: [], new Preprocessing(Sampling.Windows, MinSide: 1), scale, job.Provenance);
        return new ModelFile(job.Run.Model, info, projection.Store(BrisqueKind.Regression, solution.Fit));
    }
}
