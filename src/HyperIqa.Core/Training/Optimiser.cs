using HyperIqa.Core.Runtime;
using static TorchSharp.torch;

namespace HyperIqa.Core.Training;

/// <summary>
/// Takes one stage's steps. It is ours, not TorchSharp's, so that its state is named tensors that any later release
/// can read from a checkpoint.
/// </summary>
internal sealed class Optimiser : IDisposable
{
    private const double Beta1 = 0.9, Beta2 = 0.999, Epsilon = 1e-8;

    private readonly IStage stage;
    private readonly Optimisation settings;
    private readonly Parameters state;
    private readonly int firstAveraged;
    private readonly (string Name, Tensor Weight, double Rate)[] trained;

    /// <param name="state">Empty at a stage's start. This fills it and keeps it up to date.</param>
    public Optimiser(IStage stage, Parameters parameters, Parameters state)
    {
        (this.stage, settings, this.state) = (stage, stage.Optimisation, state);
        firstAveraged = stage.Steps - (int)(settings.Averaging * stage.Steps);
        var learning = parameters.Names.Where(name => stage.Rate(name) > 0);
        trained = [.. learning.Select(name => (name, parameters[name], stage.Rate(name)))];
        string[] moments = settings.Kind == OptimiserKind.Sgd ? ["first"] : ["first", "second"];
        string[] kinds = firstAveraged < stage.Steps ? [.. moments, "average"] : moments;
        foreach (var (name, weight, _) in trained)
        {
            using var zero = zeros_like(weight);
            foreach (var key in kinds.Select(kind => $"{kind}.{name}").Where(key => !state.Has(key)))
                state[key] = zero;
            weight.requires_grad = true;
        }
    }

    /// <summary>Takes a step down <paramref name="loss"/>, unless its gradient is not finite.</summary>
    /// <returns>Whether it did.</returns>
    public bool Step(Tensor loss, int step)
    {
        if (trained.Length == 0)
            return true;
        using var scope = NewDisposeScope();
        loss.backward();
        using var noGradients = no_grad();
        var gradients = Array.ConvertAll(trained, item => item.Weight.grad!);
        var norm = stack(gradients.Select(gradient => gradient.norm())).norm().item<float>();
        if (!float.IsFinite(norm))
            return false;

        var factor = settings.RateFactor(step, stage.Steps, stage.StepsPerEpoch);
        foreach (var ((name, weight, rate), gradient) in trained.Zip(gradients))
        {
            if (settings.Clip > 0 && norm > settings.Clip)
                gradient.mul_(settings.Clip / norm);
            Update(name, weight, gradient, rate * factor, step);
            gradient.zero_();
        }
        return true;
    }

    public void Dispose()
    {
        foreach (var (_, weight, _) in trained)
        {
            weight.grad = null;
            weight.requires_grad = false;
        }
    }

    private void Update(string name, Tensor weight, Tensor gradient, double rate, int step)
    {
        using var scope = NewDisposeScope();
        if (settings.Kind == OptimiserKind.AdamW)
            weight.mul_(1 - (rate * settings.WeightDecay));
        else
            gradient.add_(weight, settings.WeightDecay);
        if (settings.Kind == OptimiserKind.Sgd)
            weight.add_(state[$"first.{name}"].mul_(Beta1).add_(gradient), -rate);
        else
            Adapt(name, weight, gradient, rate, step);

        if (step < firstAveraged)
            return;
        var share = 1.0 / (step - firstAveraged + 1);
        var average = state[$"average.{name}"].mul_(1 - share).add_(weight, share);
        if (step == stage.Steps - 1)
            weight.copy_(average);
    }

    private void Adapt(string name, Tensor weight, Tensor gradient, double rate, int step)
    {
        var first = state[$"first.{name}"].mul_(Beta1).add_(gradient, 1 - Beta1);
        var second = state[$"second.{name}"].mul_(Beta2).addcmul_(gradient, gradient, 1 - Beta2);
        var (root, filled) = (Math.Sqrt(1 - Math.Pow(Beta2, step + 1)), 1 - Math.Pow(Beta1, step + 1));
        // Nesterov's momentum looks ahead: it is the next step's, had that step this gradient too.
        var direction = settings.Kind == OptimiserKind.NAdam
            ? (first * (Beta1 * filled / (1 - Math.Pow(Beta1, step + 2)))).add_(gradient, 1 - Beta1)
            : first;
        weight.addcdiv_(direction, second.sqrt().add_(Epsilon * root), -rate * root / filled);
    }
}
