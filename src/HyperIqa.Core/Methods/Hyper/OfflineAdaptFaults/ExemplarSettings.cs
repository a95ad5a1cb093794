using HyperIqa.Core.Recipes;
using HyperIqa.Core.Synthesis.Distortions;

namespace HyperIqa.Core.Methods.Hyper.OfflineAdaptFaults;

/// <param name="Penalty">Of the first data set's rows, and of pairs. At 0 there are no exemplars.</param>
/// <param name="LaterPenalty">Of the rows of every data set after the first.</param>
/// <param name="Spread">The images' mean squared distance from their centre. The larger, the more local.</param>
/// <param name="MaxImages">Of more rows than this, a sample are exemplars.</param>
/// <param name="Margin">The least gap between two levels of a distortion series, in deviations of the scores.</param>
internal sealed record ExemplarSettings(
    double Penalty, double LaterPenalty, double Spread, int Axes, int MaxImages,
    int SeriesImages, Distortion[] SeriesTypes, double Margin)
{
    /// <summary>Below this, rounding can leave the regression with no solution.</summary>
    public const double LeastPenalty = 1e-3;

    public bool IsOn => Penalty > 0;

    public static ExemplarSettings Read(Recipe recipe)
    {
        var names = recipe.Text("exemplars.ladder_types")
            .Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        var types = names.Select(name => Distortion.Named(name) ?? throw recipe.Wrong(
            "exemplars.ladder_types", $"Use some of {string.Join(", ", Distortion.All)}, with commas between."));
        return new(
            recipe.Number("exemplars.penalty", 0) == 0 ? 0 : recipe.Number("exemplars.penalty", LeastPenalty, 1000),
            recipe.Number("exemplars.later_penalty", LeastPenalty, 1000),
            recipe.Number("exemplars.spread", 0.01, 10),
            recipe.Integer("exemplars.axes", 1, 1024),
            recipe.Integer("exemplars.max_images", 2, KernelTerms.MaxExemplars),
            recipe.Integer("exemplars.ladders", 0, KernelTerms.MaxExemplars),
            [.. types.Distinct()],
            recipe.Number("exemplars.margin", 0, 10));
    }
}
