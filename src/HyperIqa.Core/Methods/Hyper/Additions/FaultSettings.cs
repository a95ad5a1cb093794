using HyperIqa.Core.Recipes;

namespace HyperIqa.Core.Methods.Hyper.Additions;

/// <param name="Copies">How many <see cref="DamagedCopy"/> to make. At 0 no faults are learnt.</param>
/// <param name="ScorePenalty">Of the copies' rows in the regression of the score.</param>
/// <param name="Penalty">Of every row in the regression of the faults.</param>
/// <param name="Spread">As <see cref="ExemplarSettings.Spread"/>, for the regression of the faults.</param>
internal sealed record FaultSettings(int Copies, double ScorePenalty, double Penalty, double Spread, int Axes)
{
    public bool IsOn => Copies > 0;

    public static FaultSettings Read(Recipe recipe) => new(
        recipe.Integer("faults.copies", 0, KernelRegression.MaxExemplars / 2),
        recipe.Number("faults.score_penalty", ExemplarSettings.LeastPenalty, 1000),
        recipe.Number("faults.penalty", ExemplarSettings.LeastPenalty, 1000),
        recipe.Number("faults.spread", 0.01, 10),
        recipe.Integer("faults.axes", 1, 1024));
}
