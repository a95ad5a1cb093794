using HyperIqa.Core.Recipes;

namespace HyperIqa.Core.Training;

internal enum OptimiserKind
{
    /// <summary>Weight decay shrinks the weights directly.</summary>
    AdamW,

    /// <summary>Weight decay is added to the gradient.</summary>
    Adam,

    /// <summary>As <see cref="Adam"/>, with Nesterov's momentum held at 0.9.</summary>
    NAdam,

    /// <summary>Plain steps with a momentum of 0.9. Weight decay is added to the gradient.</summary>
    Sgd,
}

/// <summary>How a stage takes its steps.</summary>
/// <param name="Clip">The largest norm of all gradients together, or 0 for no limit.</param>
/// <param name="Warmup">The share of the steps over which the rate rises from 0.</param>
/// <param name="DecayEvery">The rate falls after this many epochs. At 0 it follows half a cosine.</param>
/// <param name="Averaging">The share of the steps, at the end, whose weights are averaged into the result.</param>
internal sealed record Optimisation(
    OptimiserKind Kind, double WeightDecay, double Clip, double Warmup, int DecayEvery, double Averaging)
{
    /// <summary>What is left of the rate each time that it falls.</summary>
    public double DecayFactor { get; init; } = 0.1;

    public static Optimisation Read(Recipe recipe, string section) => new(
        recipe.Choice<OptimiserKind>($"{section}.optimiser"),
        recipe.Number($"{section}.weight_decay", 0),
        recipe.Number($"{section}.clip", 0),
        recipe.Number($"{section}.warmup", 0, 1),
        recipe.Integer($"{section}.decay_every", 0, 1_000_000),
        recipe.Number($"{section}.averaging", 0, 1))
    {
        DecayFactor = 1 / (recipe.Has($"{section}.decay_by") ? recipe.Number($"{section}.decay_by", 1, 1000) : 10),
    };

    /// <summary>The share of each peak rate in force at a step, counted from 0.</summary>
    public double RateFactor(int step, int steps, int stepsPerEpoch)
    {
        var warm = (int)(Warmup * steps);
        return step < warm ? (step + 1.0) / warm
            : DecayEvery > 0 ? Math.Pow(DecayFactor, step / stepsPerEpoch / DecayEvery)
            : (1 + Math.Cos(Math.PI * (step - warm) / (steps - warm))) / 2;
    }
}
