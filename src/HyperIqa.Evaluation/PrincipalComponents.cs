using MathNet.Numerics.LinearAlgebra;

namespace HyperIqa.Evaluation;

/// <summary>Long vectors seen along the few axes in which they differ most (HyperIQA §4.4).</summary>
/// <param name="Points">[rows][axes]</param>
/// <param name="Explained">[axes]: the share of the variance along each, largest first.</param>
internal sealed record PrincipalComponents(double[][] Points, double[] Explained)
{
    /// <summary>Works on the rows' Gram matrix, as there are a few hundred rows and many thousand columns.</summary>
    /// <param name="rows">[rows][columns]</param>
    public static PrincipalComponents Of(IReadOnlyList<float[]> rows, int axes)
    {
        if (rows.Count <= axes)
            throw new UndefinedStatisticException($"{axes} axes need more than {rows.Count} images");
        if (!rows.All(row => row.All(float.IsFinite)))
            throw new UndefinedStatisticException("a weight is not a finite number");
        if (rows.All(row => row.AsSpan().SequenceEqual(rows[0])))
            throw new UndefinedStatisticException($"all {rows.Count} images have the same weights");

        double[] mean = [.. Enumerable.Range(0, rows[0].Length).Select(at => rows.Average(row => (double)row[at]))];
        var centred = rows.Select(row => Vector<double>.Build.Dense(mean.Length, at => row[at] - mean[at])).ToArray();
        var gram = Matrix<double>.Build.Dense(rows.Count, rows.Count);
        for (var row = 0; row < rows.Count; row++)
        {
            for (var other = 0; other <= row; other++)
                gram[row, other] = gram[other, row] = centred[row].DotProduct(centred[other]);
        }

        var eigen = gram.Evd(Symmetricity.Symmetric);
        var largest = Enumerable.Range(0, rows.Count)
            .Select(at => (Variance: Math.Max(0, eigen.EigenValues[at].Real), Axis: eigen.EigenVectors.Column(at)))
            .OrderByDescending(pair => pair.Variance).Take(axes).ToArray();
        // An axis has no sign of its own: the point furthest out is put on the positive side.
        var columns = Array.ConvertAll(
            largest,
            pair => pair.Axis * (Math.Sqrt(pair.Variance) * Math.Sign(pair.Axis[pair.Axis.AbsoluteMaximumIndex()])));
        return new(
            Matrix<double>.Build.DenseOfColumnVectors(columns).ToRowArrays(),
            Array.ConvertAll(largest, pair => pair.Variance / gram.Trace()));
    }
}
