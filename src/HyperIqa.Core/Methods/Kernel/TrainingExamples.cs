using HyperIqa.Core.Backbones;
using HyperIqa.Core.Regression;
using HyperIqa.Core.Synthesis.Copies;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>What each regression learns from: the rated rows first, and then the copies.</summary>
internal sealed class TrainingExamples(
    TrainingJob job, KernelSettings settings, ScoreScale scale, IReadOnlyList<(Copy Copy, CopyLabel Label)> copies)
{
    /// <summary>A graded copy keeps its original's score up to the first MDSI, and none from the second.</summary>
    private const double UnharmedDistance = 0.14, WorthlessDistance = 0.5;

    /// <summary>MDSI judges random damage less well than blur, noise and compression, so that counts less.</summary>
    private const double RandomDamageWeight = 0.4;

    /// <summary>The output for a sound non-photo, in deviations of the ratings above their mean.</summary>
    private const float NonPhotoTarget = 0.8f;

    /// <summary>In the regression of the score, these copies count this much against a rated row.</summary>
    private const double UnchangedWeight = 0.3, NonPhotoWeight = 0.1;

    /// <summary>A rated image over this output has no faults. Nobody has said what the others have.</summary>
    private const float SoundTarget = -0.5f;

    /// <summary>Sound images count extra when faults are learnt, or those that resemble one would fail.</summary>
    private const double FirstSetWeight = 4, StyledWeight = 3, MildWeight = 4, SoundPictureWeight = 2;

    /// <summary>Blur, noise or compression of a lesser MDSI is no fault. It lowers the score by degrees.</summary>
    private const float MildDistance = 0.3f;

    /// <summary>From this severity on, a copy counts as wholly damaged.</summary>
    private const float RuinedSeverity = 0.75f;

    private readonly CopyCache cache = new(job.Hashes);
    private readonly double floor = FaultPenalty.FloorOf(scale);

    /// <summary>Their one target is the network's output.</summary>
    public List<Example> ForQuality(VectorStore store)
    {
        double WeightOf(RatedImage row) => row.Set == 0 ? 1 : settings.LaterWeight;
        var examples = job.Dataset.Images.Select(row => Of(row, store, WeightOf(row), row.Set, [Target(row)])).ToList();
        foreach (var (copy, label) in copies)
        {
            (double Weight, float Target)? wanted = (copy.Kind, copy.Row) switch
            {
                (CopyKind.Graded, { } row) => Grade(row, label),
                (CopyKind.Unchanged, { } row) => (UnchangedWeight * WeightOf(row), Target(row)),
                (CopyKind.Sound, _) => (NonPhotoWeight, NonPhotoTarget),
                _ => null,
            };
            if (wanted is var (weight, target))
                examples.Add(Of(copy, store, weight, copy.Row?.Set ?? 0, [target]));
        }
        return examples;
    }

    /// <summary>Their targets are what <see cref="FaultPenalty.Damage"/> takes.</summary>
    public List<Example> ForFaults(VectorStore store)
    {
        static float[] Targets(CopyLabel label) =>
            [Math.Min(1, label.Severities.Max() / RuinedSeverity), .. label.Severities];
        double WeightOf(RatedImage row) => Target(row) <= SoundTarget ? 0 : row.Set == 0 ? FirstSetWeight : 1;
        double CopyWeight(Copy copy, CopyLabel label) => copy.Kind switch
        {
            CopyKind.Graded => label is { Families: [], Distance.Whole: < MildDistance } ? MildWeight : 0,
            CopyKind.Unchanged when copy.Row is { } row => WeightOf(row),
            CopyKind.Styled => StyledWeight,
            CopyKind.Sound => SoundPictureWeight,
            _ => 1,
        };
        return
        [
            .. job.Dataset.Images.Select(row => Of(row, store, WeightOf(row), set: 0, Targets(CopyLabel.Sound)))
                .Concat(copies.Select(each =>
                    Of(each.Copy, store, CopyWeight(each.Copy, each.Label), set: 0, Targets(each.Label))))
                .Where(example => example.Row.Weight > 0),
        ];
    }

    private Example Of(RatedImage row, VectorStore store, double weight, int set, float[] targets) =>
        new(new RegressionRow(row.Name, job.GroupOf(row), weight, set), targets, () => store.Of(row.Path));

    /// <summary>A copy is in its original's group, which would otherwise give its label away.</summary>
    private Example Of(Copy copy, VectorStore store, double weight, int set, float[] targets)
    {
        var group = copy.Row is { } row ? job.GroupOf(row) : Convert.ToHexString(job.Hashes.Of(copy.Source));
        return new(new RegressionRow(copy.Name, group, weight, set), targets, () => cache.Features(copy, store));
    }

    private float Target(RatedImage row) => (float)((row.Mos - scale.Offset) / scale.Factor);

    private (double Weight, float Target) Grade(RatedImage row, CopyLabel label)
    {
        var kept = Math.Clamp((WorthlessDistance - label.Distance.Whole) / (WorthlessDistance - UnharmedDistance), 0, 1);
        var weight = settings.Copies.GradedWeight * (label.Families.Length > 0 ? RandomDamageWeight : 1);
        return (weight, (float)double.Lerp(floor, Target(row), kept));
    }
}
