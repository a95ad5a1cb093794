using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Networks;

namespace HyperIqa.Core.Methods.DeepBqa;

/// <summary>A DeepBQA network in training, and what its stages share.</summary>
internal sealed class DeepBqaTraining : ITraining
{
    /// <summary>Of a model that has seen no human score: the pooled error as it is.</summary>
    private static readonly ScoreScale ErrorScale = new(0, 1, HigherIsBetter: false);

    private readonly DeepBqaArchitecture architecture;
    private readonly Preprocessing sizing;
    private readonly ScoreScale scale;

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
        scale = architecture.HasSensitivity ? TrainingImages.ScaleOf(job.Dataset) : ErrorScale;
        sizing = new Preprocessing(Sampling.Windows, Settings.ShortSide, MinSide: DeepBqaArchitecture.PatchSize);
        var errorRows = ErrorRows(job.Recipe, job.Dataset);
        Pairs = ImagePairs.Survey(job, errorRows, sizing);
        if (!ReferenceEquals(errorRows, job.Dataset))
            job.Map("checking images", job.Dataset.Images.Count, index => Read(index).Width);
        Parameters = new Parameters(job.Compute.Device);
        Network = new Network(architecture, Parameters, job.Compute);
        Network.Initialise(job.Seed);
    }

    public TrainingJob Job { get; }

    public DeepBqaSettings Settings { get; }

    public ImagePairs Pairs { get; }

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
        return ImagePairs.Load(recipe, key, rows);
    }

    public IReadOnlyList<IStage> Stages() =>
        architecture.HasSensitivity ? [new ErrorStage(this), new SensitivityStage(this)] : [new ErrorStage(this)];

    /// <summary>A training row's image, as the model will be given it.</summary>
    public RgbImage Read(int row) => ImageSizing.Apply(ImageReader.Read(Job.Dataset.Images[row].Path), sizing);

    /// <summary>Standardised, and higher for better.</summary>
    public float Target(int row) => (float)((Job.Dataset.Images[row].Mos - scale.Offset) / scale.Factor);

    public ModelFile Export(string name) => new(
        name,
        new ModelInfo(DeepBqaMethod.Id, architecture.ToJson(), sizing, scale, Job.Provenance),
        Parameters.Names.ToDictionary(tensor => tensor, Parameters.Compact));

    public void Dispose() => Parameters.Dispose();
}
