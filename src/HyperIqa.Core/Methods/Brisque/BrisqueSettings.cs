using HyperIqa.Core.Recipes;
using HyperIqa.Core.Regression;

namespace HyperIqa.Core.Methods.Brisque;

/// <summary>A recipe of BRISQUE, checked. configs/brisque/quick.toml says what each setting means.</summary>
/// <param name="Penalty">Null to choose it by cross-validation.</param>
internal sealed record BrisqueSettings(double? Penalty, double Spread, int Centres, double LaterWeight)
{
    public static BrisqueSettings Read(Recipe recipe) => new(
        recipe.Number("regression.penalty", 0) == 0 ? null : recipe.Number("regression.penalty", 1e-4, 1000),
        recipe.Number("regression.spread", 0.01, 10),
        recipe.Integer("regression.centres", 1, NystromRidge.MaxCentres),
        recipe.Number("regression.later_weight", 0.001, 1000));
}
