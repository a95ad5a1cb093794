using HyperIqa.Core.Backbones;
using HyperIqa.Core.Backbones.Vit;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Synthesis.Copies;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Methods.Kernel;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Regression;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>
/// Trains each form of a model. Nearly all the time goes on features, which the cache keeps, so a run that is stopped
/// needs no checkpoint.
/// </summary>
internal sealed class KernelTraining : IDisposable
{
    private readonly TrainingJob job;
    private readonly KernelSettings settings;
    private readonly KernelStartingPoint start;
    private readonly ScoreScale scale;
    private readonly List<IVitEngine> transformers = [];

    public KernelTraining(TrainingJob job)
    {
        this.job = job;
        settings = KernelSettings.Read(job.Recipe);
        scale = TrainingImages.ScaleOf(job);
        start = KernelStartingPoint.Load(settings, job);
    }

    public ModelFile Run()
    {
        job.Progress.Note($"Features are kept in {FeatureCache.UsualFolder}.");
        var forms = start.Architecture.Forms;
        var stores = Array.ConvertAll(forms, OpenStore);
        var examples = new TrainingExamples(job, settings, scale);
        if (MakeCopies(stores) is [_, ..] copies)
        {
            var rated = examples.ForQuality(stores[0]);
            job.Map("features", rated.Count, index => rated[index].Features().Length);
            var ofRatings = new RbfRegression(forms[0].Quality, FitQuality(forms[0], job, rated));
            examples = examples.With(copies, ofRatings, stores[0]);
        }
        var heads = forms.Zip(stores, (form, store) => Train(form, store, examples));
        var tensors = start.Backbone.Tensors.Concat(heads.SelectMany(head => head)).ToDictionary();
        var side = (int)(VitLayout.PatchSide * Math.Sqrt(start.Architecture.Full.Tokens));
        var info = new ModelInfo(
            KernelArchitecture.Method,
            start.Architecture.ToJson(),
            new Preprocessing(Sampling.Windows, side, MinSide: VitLayout.PatchSide),
            scale,
            job.Provenance.After(start.Adapted, start.Notice) with
            {
                ImageHashes = start.FaultSource?.Info.TrainedOn.ImageHashes,
            });
        return new ModelFile(job.Run.Model, info, tensors);
    }

    public void Dispose() => transformers.ForEach(transformer => transformer.Dispose());

    private VectorStore OpenStore(KernelForm form)
    {
        transformers.Add(TorchVit.Open(start.Backbone.Cut(form.Blocks), job.Compute).Transformer);
        return new VectorStore(new VitFeatures(transformers[^1], new TokenGrid(form.Tokens), form.Detail), job.Hashes);
    }

    private List<(Copy Copy, CopyLabel Label)> MakeCopies(VectorStore[] stores)
    {
        var cache = new CopyCache(job.Hashes);
        var copies = settings.Copies.Plan.For(
            job.Dataset, settings.Copies.SoundPictures(), settings.Copies.LargePhotos(), job.Seed);
        var labels = copies.Count == 0 ? [] : job.Map("copies", copies.Count, at => cache.Prepare(copies[at], stores));
        bool IsWanted(CopyLabel label) => label.IsUsable && !label.Families.Intersect(settings.Copies.LeftOut).Any();
        return [.. copies.Zip(labels).Where(each => IsWanted(each.Second))];
    }

    private Dictionary<string, StoredTensor> Train(KernelForm form, VectorStore store, TrainingExamples examples)
    {
        var formJob = form.IsFast ? job with { Progress = new LabelledProgress(job.Progress, "fast form: ") } : job;
        var rated = examples.ForQuality(store);
        formJob.Map("features", rated.Count, index => rated[index].Features().Length);
        if (start.Adapted is not null && !form.IsFast)
            WarnIfReversed(start.Adapted, form, store);
        return FitQuality(form, formJob, rated).Concat(Faults(form, formJob, store, examples)).ToDictionary();
    }

    private Dictionary<string, StoredTensor> FitQuality(KernelForm form, TrainingJob formJob, List<Example> examples)
    {
        using var scope = NewDisposeScope();
        var fitting = Fitting(form, formJob, examples, settings.Quality);
        var (tensors, solution) = start.Adapted is { } model
            ? fitting.Adapt(form.Quality, model.Tensors)
            : fitting.Fit(form.Quality);
        if (solution.Describe(scale) is { } choice)
            formJob.Progress.Note(choice);
        return tensors;
    }

    private void WarnIfReversed(ModelFile adapted, KernelForm form, VectorStore store)
    {
        var heads = new KernelHeads(adapted, form, KernelArchitecture.Of(adapted).KnowsFaults);
        var rated = job.Dataset with { Images = [.. job.Dataset.Images.Where(row => row.Set == 0)] };
        var outputs = job.Map(
            "scoring", rated.Images.Count, at => heads.Predict(store.Of(rated.Images[at].Path), isFlat: false).Output);
        if (ReversedRatings.Warning(rated, outputs) is { } warning)
            job.Progress.Note(warning);
    }

    /// <summary>The fast form has fewer axes, in proportion to its features.</summary>
    private RegressionFitting Fitting(
        KernelForm form, TrainingJob formJob, List<Example> examples, RegressionSettings regression)
    {
        var width = start.Architecture.FeatureCount(form);
        var axes = (int)((long)regression.Axes * width / start.Architecture.FeatureCount(start.Architecture.Full));
        return new(formJob, examples, width, form.Views, regression with { Axes = Math.Max(1, axes) });
    }

    /// <returns>Empty for a model that knows no faults.</returns>
    private Dictionary<string, StoredTensor> Faults(
        KernelForm form, TrainingJob formJob, VectorStore store, TrainingExamples examples)
    {
        if (start.FaultSource is { } source)
            return form.RequireFaults(source, store.Width);
        if (!settings.LearnsFaults)
            return [];
        using var scope = NewDisposeScope();
        var faults = settings.Faults;
        var tensors = Fitting(form, formJob, examples.ForFaults(store), faults.Regression).Fit(form.Faults).Tensors;
        tensors[form.Ramp] = StoredTensor.FromFloats(form.IsFast ? faults.FastRamp : faults.Ramp, [3]);
        return tensors;
    }
}
