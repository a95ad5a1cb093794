using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.DeepBqa;

/// <summary>Teaches the first subnetwork how images differ from their references (§3.2). It reads no score.</summary>
internal sealed class ErrorStage(DeepBqaTraining training)
    : PatchStage(training.Job, training.Settings.Error, training.Pairs.Count)
{
    public override double Rate(string parameter) =>
        IsOf(DeepBqaArchitecture.Error, parameter) ? training.Settings.Error.Rate : 0;

    protected override Plane[] Read(int image)
    {
        var pair = training.Pairs.Read(image);
        return [Plane.Of(Detail.Of(pair.Image)), Plane.Of(Detail.Of(pair.Reference))];
    }

    protected override Tensor Loss(PatchGroup group)
    {
        var (detail, truth) = (group.Planes[0], Detail.TrueError(group.Planes[0], group.Planes[1]));
        return Losses.Error(training.Network.PredictError(detail), truth, training.Network.Weights(detail));
    }
}
