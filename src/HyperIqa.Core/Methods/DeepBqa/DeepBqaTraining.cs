using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.DeepBqa;

/// <summary>A DeepBQA network in training, and what its stages share.</summary>
internal sealed class DeepBqaTraining : ITraining
{
    /// <summary>Of a model that has seen no human score: the pooled error as it is.</summary>
    private static readonly ScoreScale ErrorScale = new(0, 1, HigherIsBetter: false);

    private readonly DeepBqaArchitecture architecture;
    private readonly Preprocessing sizing;
    private readonly TrainingImages? rated;

    public DeepBqaTraining(TrainingJob job)
    {
        (Job, Settings) = (job, DeepBqaSettings.Read(job.Recipe));
        architecture = Settings.Architecture;
        if (architecture.HasSensitivity && job.Dataset.IsSynthesised)
        {
            architecture = architecture with { HasSensitivity = false };
            job.Progress.Note(
                $"Only the error stage runs, since no person scored {job.Dataset.Name}. For both stages, pass a rated "
                + $"set as --dataset and this one as {DeepBqaSettings.ErrorSetKey}.");
        }
        sizing = new Preprocessing(Sampling.Windows, Settings.ShortSide, MinSide: DeepBqaArchitecture.PatchSize);
        rated = architecture.HasSensitivity ? new TrainingImages(job, sizing) : null;
        var errorRows = ErrorRows(job.Recipe, job.Dataset);
        Pairs = ImagePairs.Survey(job, errorRows, sizing);
        if (!ReferenceEquals(errorRows, job.Dataset))
            Rated.Check(job);
        Parameters = new Parameters(job.Compute.Device);
        Network = new Network(architecture, Parameters, job.Compute);
        Network.Initialise(job.Seed);
    }

    public TrainingJob Job { get; }

    public DeepBqaSettings Settings { get; }

    public ImagePairs Pairs { get; }

    /// <summary>What the second stage learns from.</summary>
    public TrainingImages Rated => rated ?? throw new InvalidOperationException("There is no sensitivity stage.");

    public Parameters Parameters { get; }

    public Network Network { get; }

    /// <summary>What the first stage learns from. It throws unless each image has its reference.</summary>
    public static Dataset ErrorRows(Recipe recipe, Dataset rows)
    {
        const string key = DeepBqaSettings.ErrorSetKey;
        if (recipe.Text(key) == "")
        {
            ImagePairs.Require(rows, $"Or make a set with biqa synth, and pass --set {key}=FOLDER.");
            return rows;
        }
        if (rows.IsSynthesised || !DeepBqaSettings.Read(recipe).Architecture.HasSensitivity)
        {
            throw recipe.Wrong(
                key,
                $"Nothing would be learnt from {rows.Name}: that takes people's scores and sensitivity.epochs above "
                + "0. For the error stage alone, pass its set as --dataset.");
        }
        return ImagePairs.Load(recipe, key);
    }

    public IReadOnlyList<IStage> Stages() =>
        architecture.HasSensitivity ? [new ErrorStage(this), new SensitivityStage(this)] : [new ErrorStage(this)];

    public ModelFile Export(string name) => new(
        name,
        new ModelInfo(DeepBqaMethod.Id, architecture.ToJson(), sizing, rated?.Scale ?? ErrorScale, Job.Provenance),
        Parameters.Names.ToDictionary(tensor => tensor, Parameters.Compact));

    public void Dispose() => Parameters.Dispose();
}
