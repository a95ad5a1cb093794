namespace HyperIqa.Data.Images;

/// <summary>What the filters and the metrics share, as MATLAB defines it.</summary>
internal static class Filters
{
    /// <summary>The shares of red, green and blue in <c>rgb2gray</c>, which are BT.601's.</summary>
    public const double RedShare = 0.298936021293775, GreenShare = 0.587043074451121, BlueShare = 0.114020904255103;

    public static double Luma(double red, double green, double blue) =>
        (RedShare * red) + (GreenShare * green) + (BlueShare * blue);

    /// <summary>One dimension of <c>fspecial('gaussian', size, sigma)</c>. The weights sum to 1.</summary>
    public static double[] Gaussian(int size, double sigma)
    {
        var centre = (size - 1) / 2.0;
        var bell = Enumerable.Range(0, size).Select(tap => Math.Exp(-0.5 * Math.Pow((tap - centre) / sigma, 2)));
        var total = bell.Sum();
        return [.. bell.Select(weight => weight / total)];
    }

    /// <summary>Where an index beyond the edge falls under the padding 'symmetric', which repeats the edge.</summary>
    public static int Mirrored(long index, long length)
    {
        var folded = (index < 0 ? -index - 1 : index) % (2 * length);
        return (int)(folded < length ? folded : (2 * length) - 1 - folded);
    }
}
