using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.Backbones.ResNet;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hallucinated;

/// <summary>The strategy of §3.4: the generator, then the regressor, then all three networks in turn.</summary>
internal sealed class HallucinatedStages(
    TrainingJob job, HallucinatedSettings settings, HallucinatedArchitecture architecture, Parameters parameters,
    TrainingSets sets, LossNetwork? lossNetwork) : IDisposable
{
    private readonly Compute compute = job.Compute;
    private readonly Generator generator = new(architecture, parameters, job.Compute);
    private readonly Discriminator discriminator = new(parameters, job.Compute);

    /// <summary>The regressor's turn comes first in a step, and leaves this for the others.</summary>
    private Seen? seen;
    private TorchResNet? trunk;

    public IEnumerable<IStage> All()
    {
        if (settings.GeneratorLearnsFirst)
            yield return GeneratorAlone();
        if (settings.RegressorStage.Steps > 0)
            yield return RegressorStage(settings.RegressorStage, settings.RegressorAlone, []);
        if (settings.AlternatingStage.Steps > 0)
            yield return RegressorStage(settings.AlternatingStage, settings.RegressorAlternating, [.. Followers()]);
    }

    public void Dispose() => trunk?.Dispose();

    private static Func<string, double> Only(string prefix, double rate) =>
        name => name.StartsWith(prefix, StringComparison.Ordinal) ? rate : 0;

    private Stage GeneratorAlone()
    {
        var (schedule, own) = (settings.GeneratorStage, settings.GeneratorAlone);
        var batches = new Prefetcher<PatchBatch>(sets.ForGenerator(schedule).Draw, schedule.Steps);
        return new Stage(schedule.Name, schedule, Only(Generator.Prefix, own.Rate), step =>
        {
            var batch = batches.Take(step);
            // Unshifted, a few references teach the generator to know them by their colours.
            var shift = RandomTensors
                .Uniform(job.Seed, $"colour shift {step}", [batch.Distorted.Length, 1, 1, 3], settings.ColourShift)
                .to(compute.Device);
            var hallucinated = generator.Run(Layers.Pixels(batch.Distorted, compute.Device) + shift).Pixels;
            return LossOf(own).Of(hallucinated, Layers.Pixels(batch.References, compute.Device) + shift);
        });
    }

    private Stage RegressorStage(Schedule schedule, RegressorRates rates, IStage[] followers)
    {
        var batches = new Prefetcher<PatchBatch>(sets.Rated(schedule).Draw, schedule.Steps);
        double Rate(string name) =>
            !name.StartsWith(Regressor.TrunkPrefix, StringComparison.Ordinal)
                ? Only(Regressor.HeadPrefix, rates.Head)(name)
            : ResNetLayout.Learns(name[Regressor.TrunkPrefix.Length..], settings.Frozen) ? rates.Backbone
            : 0;

        return new Stage(schedule.Name, schedule, Rate, step => RegressorLoss(batches.Take(step)))
        {
            Followers = followers,
        };
    }

    private IEnumerable<IStage> Followers()
    {
        var schedule = settings.AlternatingStage;
        var adversary = settings.Discriminator;
        var own = settings.GeneratorAlternating;
        if (settings.HasDiscriminator)
        {
            yield return new Stage("discriminator", schedule, Only(Discriminator.Prefix, adversary.Rate), _ =>
                discriminator.Loss(
                    seen!.References!, seen.Guide!,
                    Discriminator.Labels(adversary.Adversary, seen.Errors, adversary.Epsilon)));
        }
        if (settings.GeneratorAlternates)
        {
            yield return new Stage("generator", schedule, Only(Generator.Prefix, own.Rate), _ =>
                LossOf(own).Of(generator.Run(seen!.Distorted).Pixels, seen.References!));
        }
    }

    /// <summary>Equation 12. Where an image has several patches in the batch, their mean is its output.</summary>
    private Tensor RegressorLoss(PatchBatch batch)
    {
        var distorted = Layers.Pixels(batch.Distorted, compute.Device);
        var references = batch.References.Length > 0 ? Layers.Pixels(batch.References, compute.Device) : null;
        var hallucination = architecture.HasGenerator ? generator.Run(distorted) : null;
        var guide = architecture.Reference == ReferenceKind.Oracle ? references : hallucination?.Pixels;
        var regressor = new Regressor(architecture, parameters, NewTrunk(architecture.Layers, settings.LearnBatchNorm));
        var outputs = regressor.Score(distorted, guide, hallucination?.Deepest).view(batch.Images.Length, -1);
        var targets = Tensors.From([.. batch.Images.Select(sets.Target)], batch.Images.Length, 1).to(compute.Device);
        var errors = outputs.mean([1], keepdim: true) - targets;
        seen = new Seen(distorted, references, guide, errors.detach().expand_as(outputs).flatten());
        return errors.abs().mean();
    }

    private GeneratorLoss LossOf(GeneratorSettings weights) => new(
        weights,
        settings.PixelLoss,
        pixels => lossNetwork!.Features(pixels),
        // An image is judged as its own reference, and so with an empty map.
        pixels => NewTrunk(settings.QualityLayer, learnStatistics: false)
            .RunStandardised(Regressor.Input(pixels, pixels)),
        discriminator.AdversarialLoss);

    /// <summary>A ResNet copies the weights that are not learning, so each turn needs a new one.</summary>
    private TorchResNet NewTrunk(int layers, bool learnStatistics)
    {
        trunk?.Dispose();
        return trunk = new TorchResNet(
            architecture.Trunk.Cut(layers, architecture.Trunk.Stem.Inputs), parameters, Regressor.TrunkPrefix, compute,
            learnStatistics);
    }

    /// <param name="Guide">What the discrepancy map was taken from.</param>
    /// <param name="Errors">[patches]: the regressor's output for each one's image, less that image's score.</param>
    private sealed record Seen(Tensor Distorted, Tensor? References, Tensor? Guide, Tensor Errors);
}
