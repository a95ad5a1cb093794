using HyperIqa.Core.Regression;
using HyperIqa.Core.Runtime;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper.OfflineAdaptFaults;

/// <summary>
/// Learns from a data set that is too large for every row to be an exemplar. Ridge regression on what the network still
/// gets wrong needs only sums over the rows, so its memory does not grow with them.
/// </summary>
internal static class ResidualRidge
{
    private const int RowsAtOnce = 1024;

    /// <summary>Adds the regression's output to what the network gives.</summary>
    /// <param name="offsets">How far each data set's targets lie above the outputs. The first is not used.</param>
    /// <returns>What to add to those.</returns>
    public static Tensor Add(HyperTraining training, TrainingFeatures features, Tensor offsets)
    {
        var offsetOf = offsets.ToFloats();
        offsetOf[0] = 0;
        var width = training.Architecture.TapsWidth;
        var scale = 1 / Math.Sqrt(width);
        var gram = zeros(width + training.SetCount, width + training.SetCount);
        var right = zeros(gram.size(0));
        var batches = Enumerable.Range(0, training.Images.Count).Chunk(RowsAtOnce).ToList();
        foreach (var (index, rows) in batches.Index())
        {
            using var scope = NewDisposeScope();
            var parts = features.Gather($"all rows, part {index + 1} of {batches.Count}", rows.Length, at =>
            {
                var (inputs, output) = training.Measure(features.OfRow(rows[at]));
                return [inputs, training.Target(rows[at]) - offsetOf[training.Sets[rows[at]]] - output];
            });
            var sets = Array.ConvertAll(rows, row => training.Sets[row]);
            var columns = DatasetIntercepts.Columns(sets, training.SetCount);
            var x = cat([parts[0].cpu() * scale, columns], dim: 1);
            gram.addmm_(x.t(), x);
            right.add_(x.t().mv(parts[1].cpu().flatten()));
        }

        // The exemplars have taken most of what there is to learn, so this is held back more than their own ridge.
        gram.diagonal().add_(10 * training.Settings.Windows.Ridge);
        var solution = linalg.solve(gram, right).split([width, training.SetCount]);
        new ExemplarFit(training, features).Shift(solution[0] * scale, solution[1]);
        return solution[1];
    }
}
