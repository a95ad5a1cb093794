using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.Methods.Hyper;
using HyperIqa.Scoring.ModelFiles;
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
        Job = job;
        Settings = HyperSettings.Read(job.Recipe);
        var backbone = Settings.Backbone.Load(job);
        notice = backbone.Notice;
        Images = TrainingImages.Survey(job, Settings.MaxShortSide(job.Dataset), HyperArchitecture.PatchSize);
        Sets = [.. job.Dataset.Images.Select(image => image.Set)];
        Architecture = new HyperArchitecture(
            backbone.Layout, Settings.MultiScale, Settings.Hyper, Settings.Pooling,
            Standardised: Settings.Start == HeadStart.Averages);
        headShapes = Architecture.HeadShapes();
        job.Progress.Note(
            "This model will know no faults, so it may give a ruined picture a good score. "
            + $"A model of the recipe {Recipe.Kernel} knows them.");

        Parameters = new Parameters(job.Compute.Device);
        Parameters.Load(backbone.Tensors.ToDictionary(pair => Prefix + pair.Key, pair => pair.Value));
        HeadInitialiser.Initialise(Architecture, Parameters, Settings.Start, job.Seed);
        using var offsets = zeros(SetCount);
        if (SetCount > 1)
            Parameters[Offsets] = offsets;
    }

    public TrainingJob Job { get; }

    public HyperSettings Settings { get; }

    public HyperArchitecture Architecture { get; }

    public TrainingImages Images { get; }

    /// <summary>Which data set each image is of.</summary>
    public int[] Sets { get; }

    public int SetCount => Sets.Max() + 1;

    public Parameters Parameters { get; }

    public IReadOnlyList<IStage> Stages() =>
        [.. new IStage[] { new CropStage(this), new WindowStage(this) }.Where(stage => stage.Steps > 0)];

    public bool IsHead(string parameter) => parameter == Offsets || headShapes.ContainsKey(parameter);

    public TorchResNet NewBackbone(bool learnStatistics = false) =>
        new(Architecture.Backbone, Parameters, Prefix, Job.Compute, learnStatistics);

    /// <returns>[patches]: the network's output for each.</returns>
    public Tensor Score(Features patches) => new Equations(Architecture, Parameters)
        .Score(Standardisation.Apply(Parameters, patches, Job.Compute.Type), Windows.OfPatch).Outputs;

    /// <returns>[images]: what the network should give for each. Higher is better.</returns>
    public Tensor Targets(int[] images) =>
        Tensors.From(Array.ConvertAll(images, Images.Target), images.Length).to(Job.Compute.Device);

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

    /// <summary>Runs <paramref name="run"/> on the workers. It gives the same number of values each time.</summary>
    /// <returns>For each tensor that it gives, [count, that tensor's values].</returns>
    public Tensor[] Gather(string activity, int count, Func<int, IEnumerable<Tensor>> run)
    {
        var runs = Job.Map(activity, count, index =>
        {
            using var scope = NewDisposeScope();
            return run(index).Select(part => part.ToFloats()).ToArray();
        });
        var rowsOfEach = runs[0].Select((_, part) => Array.ConvertAll(runs, parts => parts[part]));
        return [.. rowsOfEach.Select(rows => Tensors.FromRows(rows).to(Job.Compute.Device))];
    }

    /// <summary>
    /// Makes the backbone what the model will hold, so that the heads learn from the features they will see.
    /// </summary>
    public BackboneWeights FreezeBackbone()
    {
        Parameters.Load(Parameters.Names.Where(name => !IsHead(name)).ToDictionary(name => name, Parameters.Compact));
        return FrozenBackbone.Snapshot(Architecture.Backbone, Parameters, Prefix);
    }

    public ModelFile Export(string name)
    {
        var sampling = Settings.TrainsOnWindows ? Sampling.Windows : Sampling.Crops;
        var info = new ModelInfo(
            HyperMethod.Id,
            Architecture.ToJson(),
            new Preprocessing(sampling, Images.ShortSide, Patches: Settings.TestPatches),
            Images.Scale,
            Job.Provenance with { Notice = notice });
        return new ModelFile(name, info, Architecture.Shapes().Keys.ToDictionary(tensor => tensor, Parameters.Compact));
    }

    public void Dispose() => Parameters.Dispose();
}
