using HyperIqa.Core.Backbones;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>A HyperIQA network in training, and what its stages share.</summary>
internal sealed class HyperTraining : ITraining
{
    /// <summary>With several data sets, how far each one's targets lie above the outputs. No model holds it.</summary>
    public const string Offsets = "sets.offset";

    private const string Prefix = HyperArchitecture.BackbonePrefix;

    private readonly Dictionary<string, long[]> headShapes;
    private readonly string notice;

    public HyperTraining(TrainingJob job)
    {
        (Job, Settings) = (job, HyperSettings.Read(job.Recipe));
        var backbone = Settings.Backbone.Load(job);
        Images = TrainingImages.Survey(job, Settings.ShortSide, HyperArchitecture.PatchSize);
        Architecture = new HyperArchitecture(
            backbone.Layout, Settings.MultiScale, Settings.Hyper, Settings.Pooling,
            Settings.Start == HeadStart.Averages, Settings.ExemplarCount(job.Dataset),
            Math.Min(Settings.Exemplars.Axes, job.Dataset.Images.Count));
        Ladders = Settings.Ladders(job.Dataset, job.Seed);
        Sets = [.. job.Dataset.Images.Select(image => image.Set)];
        (headShapes, notice) = (Architecture.HeadShapes(), backbone.Notice);
        Parameters = new Parameters(job.Compute.Device);
        Parameters.Load(backbone.Tensors.ToDictionary(pair => Prefix + pair.Key, pair => pair.Value));
        HeadInitialiser.Initialise(Architecture, Parameters, Settings.Start, job.Seed);
        using var level = zeros(Sets.Max() + 1);
        SetOffsets(level);
        Heads = new Heads(Architecture, Parameters, job.Compute);
    }

    public TrainingJob Job { get; }

    public HyperSettings Settings { get; }

    public HyperArchitecture Architecture { get; }

    public TrainingImages Images { get; }

    /// <summary>Which data set each image is of.</summary>
    public int[] Sets { get; }

    public IReadOnlyList<Ladder> Ladders { get; }

    public Parameters Parameters { get; }

    public Heads Heads { get; }

    public IReadOnlyList<IStage> Stages() =>
        [.. new IStage[] { new CropStage(this), new WindowStage(this) }.Where(stage => stage.Steps > 0)];

    public bool IsHead(string parameter) => parameter == Offsets || headShapes.ContainsKey(parameter);

    public ResNet NewBackbone(bool learnStatistics = false) =>
        new(Architecture.Backbone, Parameters, Prefix, Job.Compute, learnStatistics);

    /// <returns>[images], standardised, and higher for better</returns>
    public Tensor Targets(IEnumerable<int> images)
    {
        float[] targets = [.. images.Select(Images.Target)];
        return Tensors.From(targets, targets.Length).to(Job.Compute.Device);
    }

    /// <param name="offsets">[sets]. The first is not used.</param>
    public void SetOffsets(Tensor offsets)
    {
        if (offsets.size(0) > 1)
            Parameters[Offsets] = offsets;
    }

    /// <param name="outputs">One for each of <paramref name="images"/>.</param>
    public Tensor Loss(QualityLoss loss, Tensor outputs, int[] images)
    {
        var targets = Targets(images);
        if (!Parameters.Has(Offsets))
            return loss.Of(outputs, targets);
        // The first data set gives the model's scale, so it has no offset.
        var sets = tensor(Array.ConvertAll(images, image => (long)Sets[image]), device: Job.Compute.Device);
        return loss.Of(outputs, targets - (Parameters[Offsets].index_select(0, sets) * (sets > 0)));
    }

    /// <summary>Runs <paramref name="features"/> on the workers, and keeps each sample's channel means.</summary>
    /// <returns>See <see cref="Standardisation.Summarise"/>.</returns>
    public Tensor[] Summarise(string activity, int count, Func<int, Features> features)
    {
        var samples = Job.Map(activity, count, index =>
        {
            using var scope = NewDisposeScope();
            return Array.ConvertAll(Standardisation.Summarise(features(index), samples: 1), means => means.ToFloats());
        });
        return
        [
            .. samples[0].Select((first, part) => Tensors
                .From([.. samples.SelectMany(sample => sample[part])], count, first.Length).to(Job.Compute.Device)),
        ];
    }

    /// <summary>
    /// Makes the backbone what the model will hold, so that the heads learn from the features they will see.
    /// </summary>
    public void RoundBackbone() => Parameters.Load(
        Parameters.Names.Where(name => !IsHead(name)).ToDictionary(name => name, Parameters.Compact));

    public ModelFile Export(string name) => new(
        name,
        new ModelInfo(
            HyperMethod.Id,
            Architecture.ToJson(),
            new Preprocessing(
                Settings.TrainsOnWindows ? Sampling.Windows : Sampling.Crops, Images.ShortSide,
                Patches: Settings.TestPatches),
            Images.Scale,
            Job.Provenance with { Notice = notice }),
        Parameters.Names.Except([Offsets]).ToDictionary(parameter => parameter, Parameters.Compact));

    public void Dispose() => Parameters.Dispose();
}
