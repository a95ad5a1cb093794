using HyperIqa.Core.Recipes;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.Hallucinated;

/// <summary>The rated images, and the pairs that the generator first learns from, which may be others (§3.5).</summary>
internal sealed class TrainingSets
{
    private readonly TrainingJob job;
    private readonly HallucinatedSettings settings;
    private readonly TrainingImages images;
    private readonly IReadOnlyList<RatedImage> others;

    /// <summary>The generator's own set, then the rated images if their references are needed.</summary>
    private readonly ImagePairs? pairs;
    private readonly BoundedCache<RgbImage> alone;

    /// <summary>A bad image stops the training before its first step.</summary>
    public TrainingSets(TrainingJob job, HallucinatedSettings settings)
    {
        this.job = job;
        this.settings = settings;
        images = new TrainingImages(job, settings.Sizing);
        var (rated, own) = (job.Dataset, OwnSet(job.Recipe, settings));
        others = own?.Images ?? [];
        var paired = own is null ? rated
            : !settings.NeedsReferences ? own
            : own with { Name = $"{own.Name} and {rated.Name}", Images = [.. others, .. rated.Images] };
        if (own is not null || settings.NeedsReferences)
            pairs = ImagePairs.Survey(job, paired, settings.Sizing);

        alone = new(images.Read, image => image.Pixels.Length);
        if (!settings.NeedsReferences)
            job.Map("checking images", rated.Images.Count, index => alone[index].Width);
    }

    public ScoreScale Scale => images.Scale;

    /// <summary>Null unless the first stage runs on a set of its own.</summary>
    public static Dataset? OwnSet(Recipe recipe, HallucinatedSettings settings) =>
        settings is { GeneratorLearnsFirst: true, HasOwnPairs: true }
            ? ImagePairs.Load(recipe, HallucinatedSettings.DatasetKey)
            : null;

    /// <summary>With mean 0 and deviation 1 over the rows, and higher for better.</summary>
    public float Target(int index) => images.Target(index);

    public Patches ForGenerator(Schedule schedule) =>
        others.Count > 0 ? Of(others.Count, Pair, schedule) : Rated(schedule);

    public Patches Rated(Schedule schedule) => Of(
        job.Dataset.Images.Count,
        index => settings.NeedsReferences ? Pair(others.Count + index) : (alone[index], null),
        schedule);

    private (RgbImage, RgbImage?) Pair(int index)
    {
        var (image, reference) = pairs!.Read(index);
        return (image, reference);
    }

    private Patches Of(int count, Func<int, (RgbImage, RgbImage?)> read, Schedule schedule) =>
        new(count, read, schedule, settings.Sizing.MinSide, settings.Rotation, job.Seed)
        {
            Decoders = job.Compute.Decoders,
        };
}
