using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Methods.Hyper.OfflineAdaptFaults;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Synthesis;
using HyperIqa.Core.Training;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Regression;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.Hyper;

/// <summary>A HyperIQA network in training, and what its stages share.</summary>
internal sealed class HyperTraining : ITraining
{
    /// <summary>With several data sets, how far each one's targets lie above the outputs. No model holds it.</summary>
    public const string Offsets = "sets.offset";

    /// <summary>
    /// When a model is adapted, [intercept, slope] from its outputs to the targets. Its scale takes them in.
    /// </summary>
    private const string CalibrationLine = "start.line";

    private const string Prefix = HyperArchitecture.BackbonePrefix;

    private readonly Dictionary<string, long[]> headShapes;
    private readonly StartingPoint start;

    /// <summary>Null for a float backbone, which is in <see cref="Parameters"/>.</summary>
    private readonly BackboneWeights? int8;

    public HyperTraining(TrainingJob job)
    {
        (Job, Settings) = (job, HyperSettings.Read(job.Recipe));
        start = StartingPoint.Load(Settings, job);
        Images = start.Model is { } model
            ? new TrainingImages(job, model.Info.Preprocessing)
            : TrainingImages.Survey(job, Settings.ShortSide, HyperArchitecture.PatchSize);
        Sets = [.. job.Dataset.Images.Select(image => image.Set)];
        FittedRows = [.. ByName(Settings.FittedRows(job.Dataset)).Order()];
        Series = Settings.Series(job.Dataset, job.Seed);
        Copies = Settings.Faults.IsOn
            ? DamagedCopy.Choose(job.Dataset, Settings.Faults.Copies, Settings.Faults.Looks, job.Seed)
            : [];
        int8 = start.Backbone.IsInt8 ? start.Backbone
            : Settings.Int8 ? Calibration.Quantise(this, start.Backbone)
            : null;
        Architecture = Settings.Architecture(start, job.Dataset) with { Int8 = int8 is not null };
        headShapes = Architecture.HeadShapes();
        foreach (var warning in HyperWarnings.Of(job.Recipe, start.Model, Architecture))
            job.Progress.Note(warning);

        Parameters = new Parameters(job.Compute.Device);
        if (int8 is null)
            Parameters.Load(start.Backbone.Tensors.ToDictionary(pair => Prefix + pair.Key, pair => pair.Value));
        HeadInitialiser.Initialise(Architecture, Parameters, Settings.Start, job.Seed);
        start.LoadHeads(Parameters, keepFaults: !Settings.Faults.IsOn);
        using var level = zeros(SetCount);
        SetOffsets(level);
        if (start.Model is not null)
            SetCalibration(intercept: 0, slope: 1);

        // These heads are fitted to what they will compute in scoring, which is float32.
        Heads = new Heads(
            Architecture, Parameters, int8 is null && start.Model is null ? job.Compute : job.Compute.InFloat32());
    }

    public TrainingJob Job { get; }

    public HyperSettings Settings { get; }

    public HyperArchitecture Architecture { get; }

    public TrainingImages Images { get; }

    /// <summary>Which data set each image is of.</summary>
    public int[] Sets { get; }

    public int SetCount => Sets.Max() + 1;

    /// <summary>
    /// The rows that the regressions in closed form are solved on: all, or a sample of a large data set.
    /// </summary>
    public int[] FittedRows { get; }

    public IReadOnlyList<DistortionSeries> Series { get; }

    public IReadOnlyList<DamagedCopy> Copies { get; }

    /// <summary>From the network's output to the data set's scale and direction.</summary>
    public ScoreScale Scale
    {
        get
        {
            var scale = Images.Scale;
            var line = Parameters.Has(CalibrationLine) ? Parameters[CalibrationLine].ToFloats() : [0, 1];
            return scale with { Offset = scale.Offset + (scale.Factor * line[0]), Factor = scale.Factor * line[1] };
        }
    }

    public Parameters Parameters { get; }

    public Heads Heads { get; }

    public IReadOnlyList<IStage> Stages() => start.Model is not null
        ? [new AdaptStage(this)]
        : [.. new IStage[] { new CropStage(this), new WindowStage(this) }.Where(stage => stage.Steps > 0)];

    public bool IsHead(string parameter) =>
        parameter is Offsets or CalibrationLine || headShapes.ContainsKey(parameter);

    public ResNet NewBackbone(bool learnStatistics = false) =>
        new(Architecture.Backbone, Parameters, Prefix, Job.Compute, learnStatistics);

    /// <summary>
    /// Rows shuffled by name, so that the splits of one data set share most of their patches' features.
    /// </summary>
    public int[] ByName(int count) =>
    [
        .. Enumerable.Range(0, Images.Count)
            .OrderBy(row => SeededRandom.For(Job.Seed, Job.Dataset.Images[row].Name).NextBits())
            .Take(count),
    ];

    public RgbImage MakeCopy(int index) => Copies[index].Make(Images.Read(Copies[index].Row), Job.Seed);

    /// <summary>What the network should give for a row. Higher is better.</summary>
    public float Target(int row) => (float)((Job.Dataset.Images[row].Mos - Scale.Offset) / Scale.Factor);

    /// <returns>[images]: each one's <see cref="Target"/>.</returns>
    public Tensor Targets(IEnumerable<int> images)
    {
        float[] targets = [.. images.Select(Target)];
        return Tensors.From(targets, targets.Length).to(Job.Compute.Device);
    }

    /// <param name="offsets">[sets]. The first is not used.</param>
    public void SetOffsets(Tensor offsets)
    {
        if (offsets.size(0) > 1)
            Parameters[Offsets] = offsets;
    }

    public void SetCalibration(double intercept, double slope)
    {
        using var line = Tensors.From([(float)intercept, (float)slope], 2);
        Parameters[CalibrationLine] = line;
    }

    /// <summary>
    /// Runs the heads as they are now on a whole image, but for <see cref="FaultOutputs.Tolerance"/>.
    /// </summary>
    /// <returns>Its <see cref="KernelTerms.Inputs"/>, and the network's output.</returns>
    public (Tensor Inputs, Tensor Output) Measure(Features image)
    {
        Tensor[] means = [.. image.Taps.Select(tap => tap.mean([0]))];
        var kernelScore = KernelTerms.Quality(Architecture, Parameters, means);
        var outputs = Heads.Score(image, TrainingFeatures.WindowsOf(image), kernelScore).Outputs;
        return (KernelTerms.Inputs(Architecture, Parameters, means), outputs.mean());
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
    public BackboneWeights FreezeBackbone()
    {
        if (int8 is not null)
            return int8;
        Parameters.Load(Parameters.Names.Where(name => !IsHead(name)).ToDictionary(name => name, Parameters.Compact));
        return FrozenBackbone.Snapshot(Architecture.Backbone, Parameters, Prefix);
    }

    public ModelFile Export(string name)
    {
        // Large weights of the faults' regression cancel each other, so they keep all their bits.
        var kept = Parameters.Names.Except([Offsets, CalibrationLine]);
        var tensors = kept.ToDictionary(parameter => parameter, parameter =>
            parameter == KernelLayout.Faults.Weights || parameter == KernelLayout.Faults.Linear
                ? Parameters[parameter].Store()
                : Parameters.Compact(parameter));
        foreach (var (part, tensor) in int8?.Tensors ?? new Dictionary<string, StoredTensor>())
            tensors[Prefix + part] = tensor;
        var sampling = Settings.TrainsOnWindows ? Sampling.Windows : Sampling.Crops;
        var info = new ModelInfo(
            HyperMethod.Id,
            Architecture.ToJson(),
            new Preprocessing(sampling, Images.ShortSide, Patches: Settings.TestPatches),
            Scale,
            Job.Provenance.After(start.Model, start.Notice));
        return new ModelFile(name, info, tensors);
    }

    public void Dispose() => Parameters.Dispose();
}
