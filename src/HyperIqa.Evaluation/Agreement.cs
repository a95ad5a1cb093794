namespace HyperIqa.Evaluation;

/// <summary>How well scores agree with people. SRCC, KRCC and raw PLCC are negative when they run opposite.</summary>
/// <param name="Plcc">After the logistic fit, which can turn either way, so never negative.</param>
/// <param name="Rmse">After the logistic fit, in the units of the MOS.</param>
internal sealed record Agreement(int Count, double Srcc, double Krcc, double Plcc, double PlccRaw, double Rmse)
{
    /// <exception cref="UndefinedStatisticException">There are too few rows, or a column is constant.</exception>
    public static Agreement Of(double[] scores, double[] mos) => Of(scores, mos, LogisticCurve.Fit(scores, mos));

    public static Agreement Of(double[] scores, double[] mos, LogisticCurve fitted) => new(
        scores.Length,
        Correlation.Spearman(scores, mos),
        Correlation.Kendall(scores, mos),
        fitted.Plcc,
        Correlation.Pearson(scores, mos),
        fitted.Rmse);

    /// <summary>The median of each statistic by itself, as the papers report ten splits.</summary>
    public static Agreement Median(IReadOnlyList<Agreement> splits)
    {
        return new(
            (int)Math.Round(Middle(split => split.Count)),
            Middle(split => split.Srcc),
            Middle(split => split.Krcc),
            Middle(split => split.Plcc),
            Middle(split => split.PlccRaw),
            Middle(split => split.Rmse));

        double Middle(Func<Agreement, double> statistic) => Spread.Of(splits.Select(statistic)).Median;
    }
}
