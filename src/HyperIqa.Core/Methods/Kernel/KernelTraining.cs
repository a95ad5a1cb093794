using HyperIqa.Core.Backbones;
using HyperIqa.Core.Backbones.Vit;
using HyperIqa.Core.Regression;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Methods.Kernel;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>
/// Trains each form of a model. Nearly all the time goes on features, which the cache keeps, so a run that is stopped
/// needs no checkpoint.
/// </summary>
internal sealed class KernelTraining
{
    private readonly TrainingJob job;
    private readonly KernelSettings settings;
    private readonly KernelStart start;
    private readonly ScoreScale scale;

    public KernelTraining(TrainingJob job)
    {
        this.job = job;
        settings = KernelSettings.Read(job.Recipe);
        scale = TrainingImages.ScaleOf(job.Dataset);
        start = KernelStart.Load(settings, job);
    }

    public ModelFile Run()
    {
        var tensors = start.Backbone.Tensors.Concat(start.Architecture.Forms.SelectMany(Train)).ToDictionary();
        var side = (int)(VitLayout.PatchSide * Math.Sqrt(start.Architecture.Full.Tokens));
        var info = new ModelInfo(
            KernelArchitecture.Method,
            start.Architecture.ToJson(),
            new Preprocessing(Sampling.Windows, side, MinSide: VitLayout.PatchSide),
            scale,
            job.Provenance.After(start.Adapted, start.Notice));
        return new ModelFile(job.Run.Model, info, tensors);
    }

    private Dictionary<string, StoredTensor> Train(KernelForm form)
    {
        using var scope = NewDisposeScope();
        using var transformer = TorchVit.Open(start.Backbone.Cut(form.Blocks), job.Compute).Transformer;
        var store = new VectorStore(new VitFeatures(transformer, new TokenGrid(form.Tokens)), job.Hashes);
        if (!form.IsFast)
            job.Progress.Note($"Features are kept in {FeatureCache.UsualFolder}.");
        var formJob = form.IsFast ? job with { Progress = new LabelledProgress(job.Progress, "fast form: ") } : job;
        var images = job.Dataset.Images;
        var examples = images.Select(image => new Example(
            new RegressionRow(image.Name, job.GroupOf(image), image.Set == 0 ? 1 : settings.LaterWeight, image.Set),
            [(float)((image.Mos - scale.Offset) / scale.Factor)],
            () => store.Of(image.Path)));
        var fitting = new RegressionFitting(formJob, [.. examples], store.Width, settings.Quality);
        var (tensors, solution) = start.Adapted is { } model
            ? fitting.Adapt(form.Quality, model.Tensors)
            : fitting.Fit(form.Quality);
        if (solution.Error * Math.Abs(scale.Factor) is { } error)
        {
            formJob.Progress.Note(FormattableString.Invariant(
                $"Cross-validation chose the penalty {solution.Penalty}, with an RMSE of {error:G3}."));
        }
        return tensors;
    }
}
