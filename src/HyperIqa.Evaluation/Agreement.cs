namespace HyperIqa.Evaluation;

/// <summary>How well scores agree with people's mean opinion scores (MOS), as the papers report it.</summary>
public sealed class Agreement
{
    internal Agreement(int count, double srcc, double krcc, double plcc, double plccRaw, double rmse)
    {
        Count = count;
        Srcc = srcc;
        Krcc = krcc;
        Plcc = plcc;
        PlccRaw = plccRaw;
        Rmse = rmse;
    }

    /// <summary>How many images there are.</summary>
    public int Count { get; }

    /// <summary>Spearman's rank correlation coefficient. It is negative when the scores run against the MOS.</summary>
    public double Srcc { get; }

    /// <summary>Kendall's rank correlation coefficient, as tau-b.</summary>
    public double Krcc { get; }

    /// <summary>
    /// Pearson's linear correlation coefficient after the four-parameter logistic fit. It is negative when the
    /// fitted curve falls, as it does for scores that run against the MOS.
    /// </summary>
    public double Plcc { get; }

    /// <summary>Pearson's linear correlation coefficient of the scores as they are.</summary>
    public double PlccRaw { get; }

    /// <summary>The root mean square error after the logistic fit, in the units of the MOS.</summary>
    public double Rmse { get; }

    /// <summary>All the statistics of one test set.</summary>
    /// <param name="scores">What a model said of each image.</param>
    /// <param name="mos">What people said of the same images, in the same order.</param>
    /// <exception cref="UndefinedStatisticException">
    /// There are under five images, or a column is constant or not finite.
    /// </exception>
    public static Agreement Of(double[] scores, double[] mos) => Of(scores, mos, LogisticCurve.Fit(scores, mos));

    /// <summary>The median of each statistic by itself, as most papers report their splits.</summary>
    /// <exception cref="UndefinedStatisticException">There are no splits.</exception>
    public static Agreement Median(IReadOnlyList<Agreement> splits) => Over(splits, spread => spread.Median);

    /// <summary>The mean of each statistic by itself, as the DeepBQA paper reports its splits.</summary>
    /// <exception cref="UndefinedStatisticException">There are no splits.</exception>
    public static Agreement Mean(IReadOnlyList<Agreement> splits) => Over(splits, spread => spread.Mean);

    internal static Agreement Of(double[] scores, double[] mos, LogisticCurve fitted) => new(
        scores.Length,
        Correlation.Spearman(scores, mos),
        Correlation.Kendall(scores, mos),
        fitted.Plcc,
        Correlation.Pearson(scores, mos),
        fitted.Rmse);

    private static Agreement Over(IReadOnlyList<Agreement> splits, Func<Spread, double> centre)
    {
        return new(
            (int)Math.Round(Centre(split => split.Count)),
            Centre(split => split.Srcc),
            Centre(split => split.Krcc),
            Centre(split => split.Plcc),
            Centre(split => split.PlccRaw),
            Centre(split => split.Rmse));

        double Centre(Func<Agreement, double> statistic) => centre(Spread.Of(splits.Select(statistic)));
    }
}
