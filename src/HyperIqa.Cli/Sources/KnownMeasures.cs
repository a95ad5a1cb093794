using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Sources;

/// <summary>Which way the scores of well-known models and metrics run, as their authors' code gives them.</summary>
internal static class KnownMeasures
{
    private static readonly string[] LowerIsBetter =
        "niqe ilniqe brisque piqe lpips dists pieapp butteraugli dssim mse rmse mae dmos".Split(' ');

    private static readonly string[] HigherIsBetter = (
        "builtin hyperiqa mos musiq maniqa dbcnn nima clipiqa topiq liqe qalign paq2piq nrqm msssim fsim vif vmaf "
        + "ssimulacra2").Split(' ');

    /// <param name="heading">Such as "BRISQUE", "score_niqe" or "lpips score".</param>
    /// <returns>Null if the heading names none of them.</returns>
    public static bool? IsHigherBetter(string heading)
    {
        var name = Wording.Key(heading).Replace("score", "");
        return LowerIsBetter.Contains(name) ? false : HigherIsBetter.Contains(name) ? true : null;
    }
}
