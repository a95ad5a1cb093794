using HyperIqa.Core.Training;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>One of the two loops of Algorithm 1. They differ in their settings and the weights of the losses.</summary>
/// <param name="isFirst">Whether no stage comes before it.</param>
internal sealed class PairStage(
    OpinionFreeTraining training, PairStageSettings settings, LossWeights weights, bool isFirst) : IStage
{
    private readonly EpochOrder order =
        new(training.Inputs.Pairs.Count, settings.Batch, training.Job.Seed, settings.Name);

    private readonly JointLoss loss = new(training.Heads, training.Parameters, weights);
    private IFeed? feed;

    public string Name => settings.Name;

    public Optimisation Optimisation => settings.Optimisation;

    public int StepsPerEpoch => order.StepsPerEpoch;

    public int Steps => checked(settings.Epochs * StepsPerEpoch);

    public double Rate(string parameter) => parameter.Split('.', 2) switch
    {
        ["backbone", var tensor] when ResNetLayout.Learns(tensor, training.Settings.Frozen) => settings.BackboneRate,
        [Heads.NeckName or Heads.QualityName, _] => settings.HeadRate,
        [Heads.ConsensusName, _] when weights.Consensus > 0 => settings.HeadRate,
        [Heads.DomainName, _] when weights.NeedsPhotos => settings.HeadRate,
        _ => parameter is AgentLikelihood.Hit or AgentLikelihood.Rejection ? settings.AgentRate : 0,
    };

    public void Prepare(bool resumed)
    {
        if (isFirst && !resumed)
            training.Standardise();
        feed = training.Settings.BackboneIsFixed ? new StoredFeed(training, Draw) : new PixelFeed(training, this, Draw);
    }

    public Tensor Loss(int step) => loss.Of(
        feed!.Take(step),
        training.Matrix([.. Draw(step).Pairs.Select(pair => pair.Votes)]),
        GradientReversal.Strength((double)step / Steps));

    public void Dispose() => feed?.Dispose();

    private Batch Draw(int step)
    {
        var pairs = Array.ConvertAll(order.Batch(step), index => training.Inputs.Pairs[index]);
        var random = SeededRandom.For(training.Job.Seed, $"{Name}.photos", step);
        var photos = weights.NeedsPhotos ? Array.ConvertAll(pairs, _ => random.Next(training.Inputs.Photos.Count)) : [];
        return new Batch(pairs, photos, Blends: weights.Mixup > 0);
    }
}
