using HyperIqa.Core.Experiments;
using HyperIqa.Evaluation;

namespace HyperIqa.Cli.Report;

/// <summary>Figures and paired tests as the cells of a paper's table.</summary>
internal static class ResultCells
{
    public const string TrainedMark = "†", TrainedNote = $"{TrainedMark} Trained on some of these images.";
    public const string PartialMark = "‡", PartialNote = $"{PartialMark} Scored only some of these images.";

    public static IReadOnlyList<string> FullHeader { get; } = ["SRCC", "KRCC", "PLCC", "RMSE"];

    public static IReadOnlyList<string> BriefHeader { get; } = ["SRCC", "PLCC"];

    public static string[] Full(Figures figures) =>
    [
        WithError(figures.Agreement.Srcc, figures.SrccInterval, figures.SrccSpread),
        $"{figures.Agreement.Krcc:0.000}",
        WithError(figures.Agreement.Plcc, figures.PlccInterval, figures.PlccSpread),
        $"{figures.Agreement.Rmse:0.000}",
    ];

    public static string[] Brief(Figures figures) =>
        [$"{figures.Agreement.Srcc:0.000}", $"{figures.Agreement.Plcc:0.000}"];

    public static string Difference(PairedTest test) => WithError(test.Difference, test.Interval, spread: null);

    public static string P(double p) => p < 0.001 ? "< 0.001" : $"{p:0.000}";

    private static string WithError(double value, Interval? interval, Spread? spread) =>
        spread is not null ? $"{value:0.000} ± {spread.Deviation:0.000}"
        : interval is not null ? $"{value:0.000} [{interval.Low:0.000}, {interval.High:0.000}]"
        : $"{value:0.000}";
}
