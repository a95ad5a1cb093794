namespace HyperIqa.Tests;

/// <summary>A parameter file for NIQE with made-up numbers.</summary>
internal static class MadeUpNiqe
{
    /// <summary>The scores of two samples under it, from a separate implementation in NumPy and SciPy.</summary>
    public const double Chelsea = 50.620179, Coffee = 47.563704;

    public static string Write(string path, double variance = 0.01, int features = 36)
    {
        var indices = Enumerable.Range(0, features).ToList();
        var covariance = indices.SelectMany(_ => indices, (row, column) => variance / (1L << Math.Abs(row - column)));
        File.WriteAllBytes(path, Mat.Of(
            Mat.Compressed(Mat.Numbers("mu_prisparam", indices.Select(index => index % 2 == 0 ? 1 : 0.1))),
            Mat.Compressed(Mat.Numbers("cov_prisparam", covariance))));
        return path;
    }
}
