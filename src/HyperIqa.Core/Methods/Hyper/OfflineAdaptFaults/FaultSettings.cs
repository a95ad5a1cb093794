using HyperIqa.Core.Recipes;
using HyperIqa.Core.Synthesis;

namespace HyperIqa.Core.Methods.Hyper.OfflineAdaptFaults;

/// <param name="Copies">How many <see cref="DamagedCopy"/> to make. At 0 no faults are learnt.</param>
/// <param name="Looks">How many more copies get only a plain, soft or dark background, which is no fault.</param>
/// <param name="Penalty">Of every row in the regression of the faults.</param>
/// <param name="Spread">As <see cref="ExemplarSettings.Spread"/>, for the regression of the faults.</param>
internal sealed record FaultSettings(int Copies, int Looks, double Penalty, double Spread, int Axes)
{
    /// <summary>With the rated images, both kinds stay within what a fit can hold.</summary>
    private const int MaxCopies = KernelTerms.MaxExemplars / 4;

    public bool IsOn => Copies > 0;

    public static FaultSettings Read(Recipe recipe) => new(
        recipe.Integer("faults.copies", 0, MaxCopies),
        recipe.Integer("faults.looks", 0, MaxCopies),
        recipe.Number("faults.penalty", ExemplarSettings.LeastPenalty, 1000),
        recipe.Number("faults.spread", 0.01, 10),
        recipe.Integer("faults.axes", 1, 1024));
}
