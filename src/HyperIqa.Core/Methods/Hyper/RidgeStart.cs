using HyperIqa.Core.Regression;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Methods.Hyper;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>
/// Solves for the distortion module in closed form. A chain of averages is nearly linear in the mean of its input, so
/// ridge regression from the taps to the scores gives in a second what gradient steps only creep towards.
/// </summary>
internal static class RidgeStart
{
    /// <param name="summaries">From <see cref="Standardisation.Summarise"/>, a sample for each image.</param>
    /// <param name="targets">[images], standardised</param>
    /// <param name="sets">Which data set each image is of.</param>
    /// <param name="shifts">
    /// Changes of the taps, laid out as <paramref name="summaries"/>, that should leave a score as it is. Without those
    /// that padding makes, an image smaller than the training images scores too high.
    /// </param>
    /// <param name="penalty">Against features scaled to a mean squared length of about 1.</param>
    /// <returns>The output's slope in each standardised channel, and the data sets' intercepts.</returns>
    public static (Tensor Slopes, Tensor Intercepts) Fit(
        HyperArchitecture architecture, Parameters parameters, IReadOnlyList<Tensor> summaries, Tensor targets,
        int[] sets,
        int setCount,
        IReadOnlyList<Tensor>? shifts, double penalty)
    {
        using var scope = NewDisposeScope();
        // Each tap weighs the same, however many channels it has.
        double Scale(int tap) => 1 / Math.Sqrt(architecture.PooledWidth(tap) * architecture.Taps.Count);
        Tensor Rows(Func<int, Tensor> of) => cat([.. architecture.Taps.Select(tap => of(tap) * Scale(tap))], dim: 1);

        var x = Rows(tap => Standardisation.Apply(parameters, $"tap{tap}", summaries[tap - 1]));
        if (shifts is not null)
        {
            x = cat([x, Rows(tap => shifts[tap - 1] * parameters[$"standard.tap{tap}.gain"])]);
            targets = cat([targets, zeros(shifts[0].size(0), device: targets.device)]);
        }
        var intercepts = cat(
            [DatasetIntercepts.Columns(sets, setCount), zeros(x.size(0) - sets.Length, setCount)]);
        var solution = Solve(cat([x.cpu(), intercepts], dim: 1), targets.cpu(), penalty).to(x.device);
        var bias = solution[x.size(1)] / HyperArchitecture.ChainSlope;

        var start = 0;
        foreach (var tap in architecture.Taps)
        {
            var (name, width) = ($"res.lda{tap}_fc", architecture.PooledWidth(tap));
            var share = (double)architecture.ContentWidth(tap) / HyperArchitecture.TargetWidths[0];
            var fitted = solution.narrow(0, start, width) * (Scale(tap) / share / HyperArchitecture.ChainSlope);
            // The rows keep their differences, which cancel in the mean and give the hyper network something to weigh.
            var rows = parameters[$"{name}.weight"];
            parameters[$"{name}.weight"] = rows - rows.mean([0]) + fitted;
            parameters[$"{name}.bias"] = bias.expand_as(parameters[$"{name}.bias"]);
            solution.narrow(0, start, width).mul_(Scale(tap));
            start += width;
        }
        var parts = solution.cpu().split([start, setCount]);
        return (parts[0].MoveToOuterDisposeScope(), parts[1].MoveToOuterDisposeScope());
    }

    /// <summary>Minimises |x w − y|² + penalty |w|², through whichever of its two square systems is smaller.</summary>
    public static Tensor Solve(Tensor x, Tensor y, double penalty)
    {
        Tensor Regularised(Tensor gram, Tensor right)
        {
            gram.diagonal().add_(penalty);
            return linalg.solve(gram, right);
        }

        return x.size(0) <= x.size(1) ? x.t().mv(Regularised(x.mm(x.t()), y)) : Regularised(x.t().mm(x), x.t().mv(y));
    }
}
