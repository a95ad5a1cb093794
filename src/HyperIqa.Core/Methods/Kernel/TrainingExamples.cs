using HyperIqa.Core.Backbones;
using HyperIqa.Core.Regression;
using HyperIqa.Core.Synthesis;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>What each regression learns from: the rated rows, and the copies with the labels that follow for them.</summary>
internal sealed class TrainingExamples(
    TrainingJob job, KernelSettings settings, ScoreScale scale, IReadOnlyList<StoredCopy> copies)
{
    /// <summary>A graded copy keeps all of its original's score up to the first MDSI, and none from the second.</summary>
    private const double UnharmedDistance = 0.16, WorthlessDistance = 0.58;

    /// <summary>The output for a sound non-photo, in deviations of the ratings above their mean.</summary>
    private const float NonPhotoTarget = 0.8f;

    /// <summary>Of a copy that keeps its original's rating, and of a non-photo, against a rated row.</summary>
    private const double UnchangedWeight = 0.5, NonPhotoWeight = 0.15;

    /// <summary>A rated image with a higher output than this has no faults. Nobody has said what the others have.</summary>
    private const float SoundTarget = 0;

    /// <summary>From this severity on, a copy counts as wholly damaged.</summary>
    private const float RuinedSeverity = 0.75f;

    private readonly double floor = FaultPenalty.FloorOf(scale);

    /// <summary>Their one target is the network's output.</summary>
    public List<Example> ForQuality(VectorStore store)
    {
        var examples = job.Dataset.Images.Select(row => Of(row, store, WeightOf(row), [Target(row)])).ToList();
        foreach (var copy in copies)
        {
            (double Weight, float Target)? label = (copy.Copy.Kind, copy.Row) switch
            {
                (CopyKind.Graded, { } row) => (settings.Copies.GradedWeight, Graded(row, copy.Label.Distance)),
                (CopyKind.Unchanged, { } row) => (UnchangedWeight * WeightOf(row), Target(row)),
                (CopyKind.NonPhoto, _) => (NonPhotoWeight, NonPhotoTarget),
                _ => null,
            };
            if (label is var (weight, target))
                examples.Add(Of(copy, store, weight, [target]) with { Row = RowOf(copy, weight, copy.Row?.Set ?? 0) });
        }
        return examples;
    }

    /// <summary>Their targets are the damage, and then <see cref="FaultOutputs"/>.</summary>
    public List<Example> ForFaults(VectorStore store)
    {
        static float[] Targets(float[] severities) => [Math.Min(1, severities.Max() / RuinedSeverity), .. severities];
        bool IsLabelled(StoredCopy copy) => copy.Copy.Kind switch
        {
            CopyKind.Graded => false,
            CopyKind.Unchanged => Target(copy.Row!) > SoundTarget,
            _ => true,
        };
        var sound = job.Dataset.Images.Where(row => Target(row) > SoundTarget).Select(row => new Example(
            new RegressionRow(row.Name, job.GroupOf(row)), Targets(CopyLabel.Sound.Severities), () => store.Of(row.Path)));
        return [.. sound, .. copies.Where(IsLabelled).Select(copy => Of(copy, store, 1, Targets(copy.Label.Severities)))];
    }

    private Example Of(RatedImage row, VectorStore store, double weight, float[] targets) =>
        new(new RegressionRow(row.Name, job.GroupOf(row), weight, row.Set), targets, () => store.Of(row.Path));

    private Example Of(StoredCopy copy, VectorStore store, double weight, float[] targets) =>
        new(RowOf(copy, weight, set: 0), targets, () => copy.FeaturesIn(store));

    /// <summary>A copy leaves with its original, which would otherwise give its label away.</summary>
    private RegressionRow RowOf(StoredCopy copy, double weight, int set) => new(
        copy.Copy.Name, copy.Row is { } row ? job.GroupOf(row) : Convert.ToHexString(job.Hashes.Of(copy.Copy.Source)), weight, set);

    private double WeightOf(RatedImage row) => row.Set == 0 ? 1 : settings.LaterWeight;

    private float Target(RatedImage row) => (float)((row.Mos - scale.Offset) / scale.Factor);

    private float Graded(RatedImage row, double distance) => (float)double.Lerp(
        floor, Target(row), Math.Clamp((WorthlessDistance - distance) / (WorthlessDistance - UnharmedDistance), 0, 1));
}
