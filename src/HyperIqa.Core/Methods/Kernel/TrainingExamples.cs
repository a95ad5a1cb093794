using HyperIqa.Core.Backbones;
using HyperIqa.Core.Regression;
using HyperIqa.Core.Synthesis.Copies;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Regression;

namespace HyperIqa.Core.Methods.Kernel;

/// <summary>What each regression learns from: the rated rows first, and then the copies.</summary>
internal sealed record TrainingExamples(TrainingJob Job, KernelSettings Settings, ScoreScale Scale)
{
    /// <summary>The output that a sound picture is taken to have before it is damaged.</summary>
    private const double SoundPictureOutput = 0.7;

    /// <summary>All damaged copies weigh at most this against the ratings, or they would lower every score.</summary>
    private const double DamagedShare = 0.1;

    private readonly CopyCache cache = new(Job.Hashes);

    private IReadOnlyList<(Copy Copy, CopyLabel Label)> Copies { get; init; } = [];

    /// <summary>What takes each data set's ratings to the first one's level. Null if a regression must.</summary>
    private Dictionary<int, double>? Offsets { get; init; }

    private Dictionary<string, double> LargePhotoOutputs { get; init; } = [];

    /// <summary>
    /// Adds copies. A regression of the ratings alone scores the large photos, and fixes each data set's level, which
    /// the copies would otherwise drag down.
    /// </summary>
    public TrainingExamples With(List<(Copy Copy, CopyLabel Label)> copies, RbfRegression ofRatings, VectorStore store)
    {
        var rows = Job.Dataset.Images;
        var errors = Job.Map(
            "scoring", rows.Count, at => ofRatings.Predict(store.Of(rows[at].Path))[0] - Target(rows[at]));
        return this with
        {
            Copies = copies,
            Offsets = rows.Zip(errors).GroupBy(each => each.First.Set, each => each.Second)
                .ToDictionary(set => set.Key, set => set.Key == 0 ? 0 : set.Average()),
            LargePhotoOutputs = copies.Select(each => each.Copy).Where(copy => copy.Kind == CopyKind.Shrunk)
                .ToDictionary(copy => copy.Source, copy => ofRatings.Predict(cache.Features(copy, store))[0]),
        };
    }

    /// <summary>Their one target is the network's output.</summary>
    public List<Example> ForQuality(VectorStore store)
    {
        var targets = new CopyTargets(FaultPenalty.FloorOf(Scale), Settings.Copies.GradedWeight);
        double WeightOf(RatedImage? row) => row?.Set > 0 ? Settings.LaterWeight : 1;
        var examples = Examples(
            store,
            row => new Aim(WeightOf(row), [(float)Target(row)]),
            (copy, label) => targets.ForQuality(copy, label, Original(copy), WeightOf(copy.Row)));
        static bool IsDamaged(Example example) => example.Row.Bound == Bound.AtMost;
        var share = Math.Min(
            1, DamagedShare * Job.Dataset.Images.Sum(WeightOf) / examples.Where(IsDamaged).Sum(one => one.Row.Weight));
        return examples.ConvertAll(
            one => IsDamaged(one) ? one with { Row = one.Row with { Weight = share * one.Row.Weight } } : one);
    }

    public List<Example> ForFaults(VectorStore store) => Examples(
        store,
        row => CopyTargets.ForFaults(Target(row), row.Set == 0),
        (copy, label) => CopyTargets.ForFaults(copy, label, Original(copy)));

    /// <summary>A copy is in its original's group, which would otherwise give its label away.</summary>
    private List<Example> Examples(VectorStore store, Func<RatedImage, Aim> ofRow, Func<Copy, CopyLabel, Aim> ofCopy)
    {
        static Example Of(string name, string group, int set, Aim aim, Func<float[]> features) =>
            new(new RegressionRow(name, group, aim.Weight, set, aim.Bound), aim.Targets, features);
        var rated = Job.Dataset.Images.Select(row =>
            Of(row.Name, Job.GroupOf(row), Offsets is null ? row.Set : 0, ofRow(row), () => store.Of(row.Path)));
        var made = Copies.Select(each => Of(
            each.Copy.Name,
            each.Copy.Row is { } row ? Job.GroupOf(row) : Convert.ToHexString(Job.Hashes.Of(each.Copy.Source)),
            set: 0,
            ofCopy(each.Copy, each.Label),
            () => cache.Features(each.Copy, store)));
        return [.. rated.Concat(made).Where(example => example.Row.Weight > 0)];
    }

    private double Target(RatedImage row) => ((row.Mos - Scale.Offset) / Scale.Factor) + (Offsets?[row.Set] ?? 0);

    private double Original(Copy copy) =>
        copy.Row is { } row ? Target(row) : LargePhotoOutputs.GetValueOrDefault(copy.Source, SoundPictureOutput);
}
