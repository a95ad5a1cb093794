using System.Text.Json.Nodes;
using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Synthesis;
using HyperIqa.Core.Training;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.ResNet;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>An opinion-free network in training, and what its stages share.</summary>
internal sealed class OpinionFreeTraining : ITraining
{
    private const string Prefix = OpinionFreeArchitecture.BackbonePrefix;

    /// <summary>How many images fix the standardisation and the scale, where each costs a pass.</summary>
    private const int SampleSize = 1024;

    private readonly OpinionFreeArchitecture architecture;
    private readonly string notice;
    private float[][]? pooledSynthetic;

    public OpinionFreeTraining(TrainingJob job)
    {
        (Job, Settings) = (job, OpinionFreeSettings.Read(job.Recipe));
        Inputs = new TrainingInputs(job, Settings);
        var backbone = Settings.Backbone.Load(job);
        architecture = new(backbone.Layout, Settings.Summary, Settings.Neck, Settings.Deviation);
        (Parameters, notice) = (new Parameters(job.Compute.Device), backbone.Notice);
        Parameters.Load(backbone.Tensors.ToDictionary(pair => Prefix + pair.Key, pair => pair.Value));
        // Rounded as the model will hold it, so that the heads learn from the features that they will see.
        Parameters.Load(Parameters.Names.ToDictionary(name => name, Parameters.Compact));
        architecture.Initialise(Parameters, job.Seed);
        AgentLikelihood.Initialise(Parameters, Settings.Agents.Length, Settings.FirstRate);
        Heads = new Heads(architecture, Parameters);
        if (Settings.Photos == "" && Settings.Adaptation.Epochs > 0)
            job.Progress.Note($"There is no adaptation: {OpinionFreeSettings.PhotosKey} names no photos.");
    }

    public TrainingJob Job { get; }

    public OpinionFreeSettings Settings { get; }

    public TrainingInputs Inputs { get; }

    public Parameters Parameters { get; }

    public Heads Heads { get; }

    /// <summary>A row for each synthetic image, under a frozen backbone.</summary>
    public float[][] PooledSynthetic => pooledSynthetic ??=
        PoolOnce("features", Inputs.Synthetic.Count, index => Inputs.Crop(Inputs.Synthetic[index]));

    public IReadOnlyList<IStage> Stages()
    {
        List<IStage> stages = [];
        if (Settings.Ranking.Epochs > 0)
            stages.Add(new PairStage(this, Settings.Ranking, new LossWeights(0, 0, 0, 0), isFirst: true));
        if (Settings.Adapts)
            stages.Add(new PairStage(this, Settings.Adaptation, Settings.Weights, isFirst: stages.Count == 0));
        return stages;
    }

    public TorchResNet NewBackbone(bool learnStatistics = false) =>
        new(architecture.Backbone, Parameters, Prefix, Job.Compute, learnStatistics);

    /// <returns>[crops, pooled width]</returns>
    public Tensor Pool(TorchResNet backbone, IReadOnlyList<RgbImage> crops) =>
        Heads.PoolImages(Features.Extract(backbone, OpinionFreeArchitecture.Taps, crops, Windows.Of(crops[0])));

    /// <summary>Pools crops with the backbone as it is now. A frozen one's features are kept for other runs.</summary>
    public float[][] PoolOnce(string activity, int count, Func<int, RgbImage> crop)
    {
        using var backbone = new FrozenBackbone(
            FrozenBackbone.Snapshot(architecture.Backbone, Parameters, Prefix), OpinionFreeArchitecture.Taps,
            Job.Compute);
        var store = Settings.BackboneIsFixed ? FeatureStore.Shared(backbone) : null;
        return Job.Map(activity, count, index =>
        {
            using var scope = NewDisposeScope();
            var image = crop(index);
            return Heads.PoolImages(store?.Of(image) ?? backbone.Extract([image], Windows.Of(image))).ToFloats();
        });
    }

    /// <returns>[rows, their length]</returns>
    public Tensor Matrix(float[][] rows) => Tensors.FromRows(rows).to(Job.Compute.Device);

    public void Standardise()
    {
        using var scope = NewDisposeScope();
        if (architecture.Summary == Summary.Moments)
            Standardisation.Fit(Parameters, Heads.PooledName, Sample("standardising"));
    }

    public ModelFile Export(string name)
    {
        using var scope = NewDisposeScope();
        FixedScale.Fit(Parameters, Heads.Predict(Heads.Embed(Sample("scaling"))).Mean);
        var sizes = Settings.Images;
        var whole = new Preprocessing(Sampling.Windows, sizes.ScoreFullSize ? null : sizes.ShortSide);
        return new ModelFile(
            name,
            new ModelInfo(
                OpinionFreeMethod.Id,
                Describe(),
                sizes.TestPatches == 0 ? whole : whole with { Sampling = Sampling.Crops, Patches = sizes.TestPatches },
                FixedScale.Range,
                Job.Provenance with { Notice = notice }),
            architecture.Shapes().Keys.ToDictionary(tensor => tensor, Parameters.Compact));
    }

    public void Dispose() => Parameters.Dispose();

    private Tensor Sample(string activity)
    {
        var images = SeededRandom.For(Job.Seed, "sample").Permutation(Inputs.Synthetic.Count);
        images = images[..Math.Min(images.Length, SampleSize)];
        return Matrix(Settings.BackboneIsFixed
            ? Array.ConvertAll(images, image => PooledSynthetic[image])
            : PoolOnce(activity, images.Length, index => Inputs.Crop(Inputs.Synthetic[images[index]])));
    }

    /// <summary>The architecture, with what was learnt of each agent (Table III).</summary>
    private JsonObject Describe()
    {
        var json = architecture.ToJson();
        json["pairs"] = Inputs.Pairs.Count;
        json["adapted_to"] = Settings.Weights.NeedsPhotos ? Inputs.Photos.Count : 0;
        var hits = AgentLikelihood.Rates(Parameters, AgentLikelihood.Hit);
        var rejections = AgentLikelihood.Rates(Parameters, AgentLikelihood.Rejection);
        foreach (var (index, agent) in Settings.Agents.Index())
        {
            json[$"{SynthSet.Agents[agent].Name}_hit"] = Math.Round(hits[index], 4);
            json[$"{SynthSet.Agents[agent].Name}_rejection"] = Math.Round(rejections[index], 4);
        }
        return json;
    }
}
