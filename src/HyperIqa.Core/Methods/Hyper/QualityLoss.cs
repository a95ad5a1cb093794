using HyperIqa.Core.Recipes;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Methods.Hyper;

internal enum ErrorMeasure
{
    Mse,
    L1,
}

/// <summary>The loss that a recipe chooses. The paper's is L1, with no ranking.</summary>
/// <param name="Ranking">The weight of a logistic loss on the order of each pair in a batch.</param>
internal sealed record QualityLoss(ErrorMeasure Kind, double Ranking)
{
    /// <summary>A gap of one deviation between two outputs makes odds of e⁴ to 1.</summary>
    private const double Sharpness = 4;

    public static QualityLoss Read(Recipe recipe, string section) =>
        new(recipe.Choice<ErrorMeasure>($"{section}.loss"), recipe.Number($"{section}.ranking", 0));

    /// <param name="outputs">[batch]</param>
    /// <param name="targets">[batch]</param>
    public Tensor Of(Tensor outputs, Tensor targets)
    {
        var error = Kind == ErrorMeasure.L1 ? Equations.Loss(outputs, targets) : F.mse_loss(outputs, targets);
        if (Ranking == 0)
            return error;
        var order = (targets.unsqueeze(1) - targets).sign();
        var losses = F.softplus((outputs.unsqueeze(1) - outputs) * order * -Sharpness) * order.abs();
        return error + (losses.sum() / order.abs().sum().clamp_min(1) * Ranking);
    }
}
