using HyperIqa.Core.Runtime;
using HyperIqa.Core.Synthesis;
using HyperIqa.Core.Training;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper.OfflineAdaptFaults;

/// <summary>
/// Adapts a trained model to new ratings, in closed form. A straight line takes its outputs to their scale, and new
/// exemplars correct what is left. Far from those, it scores as it did.
/// </summary>
internal sealed class AdaptStage(HyperTraining training) : IStage
{
    /// <summary>
    /// The line is never flatter than if outputs and ratings correlated by this, so it keeps their direction.
    /// </summary>
    private const double LeastCorrelation = 0.5;

    public string Name => "adapting";

    public Optimisation Optimisation => training.Settings.Windows.Stage.Optimisation;

    public int StepsPerEpoch => 1;

    public int Steps => 0;

    public double Rate(string parameter) => 0;

    public void Prepare(bool resumed)
    {
        using var scope = NewDisposeScope();
        using var features = new TrainingFeatures(training);
        var rows = training.FittedRows;
        var sets = Array.ConvertAll(rows, row => training.Sets[row]);
        var measured = features.Gather("features", rows.Length, index =>
        {
            var (inputs, output) = training.Measure(features.OfRow(rows[index]));
            return [inputs, output];
        });
        var (rated, outputs) = (measured[0].cpu(), measured[1].cpu().flatten());
        FitCalibration(outputs.ToFloats(), training.Targets(rows).ToFloats(), sets);

        var (shortfalls, width) = (training.Targets(rows).cpu() - outputs, rated.size(1));
        var offsets = new ExemplarFit(training, features).Add(
            new ExemplarSample(rated, shortfalls, sets, zeros(0, 2, width), zeros(0, DistortionSeries.Levels, width)));
        if (rows.Length < training.Images.Count)
            ResidualRidge.Add(training, features, offsets);
        if (training.Copies.Count > 0)
            FaultFit.Fit(training, features, rated);
    }

    public Tensor Loss(int step) => throw new InvalidOperationException("This stage takes no steps.");

    public void Dispose()
    {
    }

    /// <summary>By least squares, on the first data set's rows, since it gives the scale.</summary>
    private void FitCalibration(float[] outputs, float[] targets, int[] sets)
    {
        var points = outputs.Zip(targets, (x, y) => (X: (double)x, Y: (double)y)).Where((_, at) => sets[at] == 0)
            .ToList();
        var (meanX, meanY) = (points.Average(point => point.X), points.Average(point => point.Y));
        double Sum(Func<double, double, double> term) => points.Sum(point => term(point.X - meanX, point.Y - meanY));
        var (spreadX, spreadY) = (Sum((x, _) => x * x), Sum((_, y) => y * y));
        var correlation = Sum((x, y) => x * y) / Math.Sqrt(spreadX * spreadY);
        var slope = double.IsFinite(correlation)
            ? Math.Max(correlation, LeastCorrelation) * Math.Sqrt(spreadY / spreadX)
            : 1;
        if (correlation < 0)
        {
            training.Job.Progress.Note(
                "warning: these ratings run against the model's scores. If lower is better, pass --lower-is-better.");
        }
        training.SetCalibration(meanY - (slope * meanX), slope);
    }
}
