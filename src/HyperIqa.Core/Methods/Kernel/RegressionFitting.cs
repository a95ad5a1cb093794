using HyperIqa.Core.Regression;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Regression;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>An image to learn from.</summary>
/// <param name="Features">Gives the same each time, and soon after the first.</param>
internal sealed record Example(RegressionRow Row, float[] Targets, Func<float[]> Features);

/// <summary>
/// Fits one regression. Only a sample's features are ever in memory together, and each example's projected point. Its
/// tensors belong to the caller's dispose scope.
/// </summary>
/// <param name="width">Of the features. Each view has means, and then as many deviations.</param>
internal sealed class RegressionFitting(
    TrainingJob job, IReadOnlyList<Example> examples, int width, int views, RegressionSettings settings)
{
    /// <summary>The axes are found on at most this many examples.</summary>
    private const int SampleSize = 4096;

    private const int RowsAtOnce = 1024;

    private readonly RegressionRow[] rows = [.. examples.Select(example => example.Row)];
    private readonly float[] targets = [.. examples.SelectMany(example => example.Targets)];

    public (Dictionary<string, StoredTensor> Tensors, RidgeSolution Solution) Fit(RbfLayout layout)
    {
        double[] shares = views == 1 ? [1] : [1 - settings.DetailShare, settings.DetailShare];
        FeatureGroup[] groups =
        [
            .. from view in shares
               from moment in new[] { 1 - settings.DeviationShare, settings.DeviationShare }
               select new FeatureGroup(width / views / 2, view * moment),
        ];
        Projection projection;
        using (var sample = Read(NystromRidge.Sample(rows, SampleSize, job.Seed)))
            projection = Projection.Fit(sample, groups, settings.Spread, settings.Axes, job.Seed);
        var solution = Solve(Project(projection), Targets());
        return (projection.Store(layout, solution.Fit), solution);
    }

    /// <summary>
    /// Keeps a trained regression whole. A straight line takes its outputs to the new targets, and more centres correct
    /// what is left. Far from those, it scores as it did.
    /// </summary>
    public (Dictionary<string, StoredTensor> Tensors, RidgeSolution Solution) Adapt(
        RbfLayout layout, IReadOnlyDictionary<string, StoredTensor> trained)
    {
        var projection = Projection.Read(layout, trained);
        var points = Project(projection);
        var before = RbfFit.Read(layout, trained);
        var outputs = before.Predict(points);
        var line = LinearCalibration.Fit(outputs.ToFloats(), targets, Array.ConvertAll(rows, row => row.Set));
        var solution = Solve(points, Targets() - ((outputs * line.Slope) + line.Intercept));
        return (projection.Store(layout, before.Calibrated(line).Plus(solution.Fit)), solution);
    }

    private Tensor Targets() => Tensors.From(targets, rows.Length, targets.Length / rows.Length);

    private RidgeSolution Solve(Tensor points, Tensor wanted)
    {
        job.Progress.Note($"Solving for {Math.Min(rows.Length, settings.Centres)} centres on {rows.Length} images.");
        return new NystromRidge(points, wanted, rows, job.Seed, job.Cancel).Solve(settings.Centres, settings.Penalty);
    }

    /// <returns>[examples, axes]</returns>
    private Tensor Project(Projection projection) => cat(
    [
        .. Enumerable.Range(0, examples.Count).Chunk(RowsAtOnce)
            .Select(batch => WrappedTensorDisposeScope(() => projection.Apply(Read(batch)))),
    ]);

    /// <returns>[indices, width]</returns>
    private Tensor Read(int[] indices)
    {
        ProcessTuning.MapLargeBlocks();
        var features = Workers.Map(
            indices.Length, job.Compute.Threads, job.Compute.Workers, at =>
                examples[indices[at]].Features(), job.Cancel);
        Compute.UseThreads(job.Compute.Threads);
        return Tensors.FromRows(features);
    }
}
