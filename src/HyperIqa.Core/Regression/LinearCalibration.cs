namespace HyperIqa.Core.Regression;

/// <summary>The straight line that takes a trained model's outputs to new targets.</summary>
internal sealed record LinearCalibration(double Intercept, double Slope)
{
    /// <summary>The line is never flatter than if outputs and targets correlated by this.</summary>
    private const double LeastCorrelation = 0.5;

    /// <summary>By least squares, on the first data set's rows, since it gives the scale.</summary>
    public static LinearCalibration Fit(float[] outputs, float[] targets, int[] sets)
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
        return new LinearCalibration(meanY - (slope * meanX), slope);
    }
}
