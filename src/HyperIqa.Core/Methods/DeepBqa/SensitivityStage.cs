using HyperIqa.Core.Runtime;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.DeepBqa;

/// <summary>Teaches the second subnetwork and the regressor people's scores (§3.3). It reads no reference.</summary>
internal sealed class SensitivityStage(DeepBqaTraining training)
    : PatchStage(training.Job, training.Settings.Sensitivity, training.Job.Dataset.Images.Count)
{
    private const int StandardisingImages = 64;

    private readonly DeepBqaSettings settings = training.Settings;

    public override double Rate(string parameter) =>
        IsOf(DeepBqaArchitecture.Sensitivity, parameter) ? settings.Sensitivity.Rate
        : IsOf(DeepBqaArchitecture.Regressor, parameter) ? settings.RegressorRate
        : IsOf(DeepBqaArchitecture.Error, parameter) ? settings.ErrorRate
        : 0;

    /// <summary>Pooled errors lie close together, so the regressor is given them standardised.</summary>
    public override void Prepare(bool resumed)
    {
        base.Prepare(resumed);
        if (resumed)
            return;
        var steps = Math.Min(StepsPerEpoch, (StandardisingImages / settings.Sensitivity.Batch) + 1);
        var batches = training.Job.Map("standardising", steps, step =>
        {
            using var scope = NewDisposeScope();
            return cat([.. Draw(step).Select(group => training.Network.Maps(group.Planes[0]).Pooled())]).ToFloats();
        });
        float[] pooled = [.. batches.SelectMany(batch => batch)];
        using var samples = Tensors.From(pooled, pooled.Length, 1);
        Standardisation.Fit(training.Parameters, DeepBqaArchitecture.Pooled, samples);
    }

    protected override Plane[] Read(int image) => [Plane.Of(Detail.Of(training.Rated.Read(image)))];

    protected override Tensor Loss(PatchGroup group)
    {
        var maps = training.Network.Maps(group.Planes[0]);
        var targets = Tensors.From(Array.ConvertAll(group.Images, training.Rated.Target), group.Images.Length);
        return Losses.Score(training.Network.Regress(maps.Pooled()), targets.to(training.Job.Compute.Device))
            + (Losses.TotalVariation(maps.Sensitivity) * settings.TotalVariation);
    }
}
