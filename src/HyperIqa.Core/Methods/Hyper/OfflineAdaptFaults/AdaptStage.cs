using HyperIqa.Core.Regression;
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
        var line = LinearCalibration.Fit(outputs.ToFloats(), training.Targets(rows).ToFloats(), sets);
        if (line.IsOpposed)
            training.Job.Progress.Note(LinearCalibration.OpposedWarning);
        training.SetCalibration(line.Intercept, line.Slope);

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
}
