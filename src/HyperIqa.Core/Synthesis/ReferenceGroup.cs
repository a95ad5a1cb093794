using System.Text.Json;
using HyperIqa.Core.FullReference;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;

namespace HyperIqa.Core.Synthesis;

/// <summary>One reference and the images made from it: the unit of work, of resuming and of sharding.</summary>
internal sealed class ReferenceGroup(SynthFolder set, SynthSettings settings, SourceImage source)
{
    private readonly List<DistortionStep[]> plan = [[], .. MixturePlan.Draw(settings, source.Random(settings, "plan"))];

    /// <summary>Written after the images, so it marks the group as done.</summary>
    private string ScoresFile => Path.Combine(set.Images, source.Name, "agents.json");

    /// <returns>Null unless the scores and every image are there.</returns>
    public IReadOnlyList<SynthImage>? Load()
    {
        if (plan.Select(PathOf).Prepend(ScoresFile).Any(path => DatasetCheck.LengthOf(path) is null or 0))
            return null;
        try
        {
            var saved = JsonSerializer.Deserialize<Dictionary<string, double[]?>>(File.ReadAllBytes(ScoresFile)) ?? [];
            var scores = plan.Select(steps => saved.GetValueOrDefault(DistortionStep.Format(steps)) ?? []).ToList();
            return scores.All(agents => agents.Length == SynthSet.Agents.Count && agents.All(double.IsFinite))
                ? [.. plan.Zip(scores, Describe)]
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <param name="onImage">Called after each image.</param>
    public IReadOnlyList<SynthImage> Make(Action onImage, CancellationToken cancel)
    {
        var reference = source.ReadReference(settings);
        using var agents = new PreparedReference(reference, Metrics.Agents);
        var images = new List<SynthImage>();
        foreach (var steps in plan)
        {
            cancel.ThrowIfCancellationRequested();
            var image = Distort(reference, steps);
            AtomicFile.Write(PathOf(steps), stream => stream.Write(Coding.QuickPng(image)));
            images.Add(Describe(steps, [.. agents.Compare(image).Select(SynthTables.Round)]));
            onImage();
        }
        var scores = images.ToDictionary(image => DistortionStep.Format(image.Steps), image => image.Agents);
        AtomicFile.WriteText(ScoresFile, JsonSerializer.Serialize(scores));
        return images;
    }

    // The seed leaves the levels out, so that two levels of a type share their noise, angle or centre.
    private RgbImage Distort(RgbImage reference, DistortionStep[] steps)
    {
        var random = source.Random(settings, string.Join('+', steps.Select(step => step.Type)));
        return steps.Aggregate(
            reference, (image, step) => Distortion.Named(step.Type)!.Apply(image, step.Level, random.NextDouble));
    }

    private SynthImage Describe(DistortionStep[] steps, double[] agents) =>
        new(NameOf(steps), NameOf([]), steps, agents);

    private string NameOf(DistortionStep[] steps) =>
        $"{SynthFolder.ImagesName}/{source.Name}/{DistortionStep.Format(steps)}.png";

    private string PathOf(DistortionStep[] steps) => Path.Combine(set.Root, NameOf(steps));
}
