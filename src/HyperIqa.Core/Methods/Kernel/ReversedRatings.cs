using HyperIqa.Data.Datasets;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>Notices ratings that are read in the wrong direction, by the SRCC that biqa eval would give.</summary>
internal static class ReversedRatings
{
    /// <summary>Ratings that are unrelated to the scores reach both about once in a thousand tables, or less.</summary>
    private const double LeastCount = 7, LeastStandardErrors = 3.5;

    /// <param name="rated">The rows of one data set.</param>
    /// <param name="outputs">The starting model's for each, with its penalty for faults. Higher is better.</param>
    /// <returns>Null unless the ratings fall, beyond chance, as the outputs rise.</returns>
    public static string? Warning(Dataset rated, double[] outputs)
    {
        if (outputs.Length < LeastCount || outputs.Min() == outputs.Max())
            return null;
        var srcc = Correlation.Spearman(outputs, [.. rated.Images.Select(row => row.Mos)]);
        if (!rated.HigherIsBetter)
            srcc = -srcc;

        // Fieller, Hartley and Pearson's standard error of an SRCC's Fisher transform.
        if (srcc > Math.Tanh(-LeastStandardErrors * Math.Sqrt(1.06 / (outputs.Length - 3))))
            return null;
        var other = rated.HigherIsBetter ? "lower" : "higher";
        var figure = FormattableString.Invariant($"SRCC {srcc:0.00}");
        return $"warning: these ratings run against the model's scores ({figure}). "
            + $"If {other} is better, pass --{other}-is-better.";
    }
}
