using System.Collections.Concurrent;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;
using HyperIqa.Data.Images;
using HyperIqa.Data.Tables;
using HyperIqa.Evaluation;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.ModelFiles.Downloads;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Core.Experiments;

/// <summary>Scores a data set's images with a model.</summary>
internal sealed record ModelTest(
    ComputeOptions Compute, ScoringOptions Options, IProgressListener Progress, CancellationToken Cancel)
{
    /// <summary>As in the paper's Figure 5.</summary>
    public const int WeightAxes = 3;

    private const int MostWeights = 256;

    /// <summary>Whether a name that may be a model's or a table's is a model's.</summary>
    public static bool IsModel(string name) => ShippedModels.IsName(name) || name == NiqeDownload.ModelName
        || Directory.Exists(name)
        || Path.GetExtension(name).ToLowerInvariant() is ".safetensors" or ".pth" or ".pt" or ".pkl" or ".mat";

    /// <summary>What results call a model.</summary>
    public static string NameOf(string model, bool isFast) => isFast ? $"{model} (fast)" : model;

    /// <summary>Tests a model on a data set, or on a part of one, and warns of what it has seen.</summary>
    /// <param name="name">A file, the folder of a run, or a shipped model's name.</param>
    public TestSet Run(string name, TestedSet set)
    {
        var model = ModelReader.Read(name);
        var (dataset, side) = set;
        var rows = dataset with { Images = set.Rows };
        var check = DatasetCheck.Require(rows);
        var hashes = new FileHashes();
        var learnt = Leaks.SeenBy(model.Info.TrainedOn, dataset.Images.Except(rows.Images), hashes);
        var finder = new NearCopyFinder(Compute.ThreadCount, Progress, Cancel);
        var groups = set.Groups
            ?? Leaks.Groups(dataset, check, finder.Find(dataset with { Images = [.. rows.Images, .. learnt] }, check));
        var learntGroups = learnt.Select(row => groups[row.Name]).ToHashSet();
        var tied = rows.Images.Where(row => learntGroups.Contains(groups[row.Name]));
        var test = Run(model, rows, groups)
            .WarnOfTraining(Leaks.InModel(name, model.Info.TrainedOn, rows, side, hashes, tied));
        if (!test.TrainedOnImages && side is not null && model.Info.TrainedOn.ImageHashes is null)
            test = test.Warn(Leaks.AcrossSides(dataset, Leaks.Groups(dataset, DatasetCheck.Run(dataset))));
        return test with { Scorer = NameOf(name, Options.Fast), Subset = DataSplit.Name(side) };
    }

    /// <param name="dataset">The rows to test on, alone.</param>
    public TestSet Run(ModelFile model, Dataset dataset, IReadOnlyDictionary<string, string> groups)
    {
        using var scorer = new QualityModel(model, Compute, Options with { ScoresRows = true });
        foreach (var warning in scorer.Warnings)
            Progress.Note($"warning: {warning}");
        var rows = dataset.Images;
        var sampled = Sample.Evenly(rows, MostWeights).Select(row => row.Name).ToHashSet();
        var done = 0;
        var measured = new Dictionary<string, double>?[rows.Count];
        ConcurrentDictionary<int, string> unmeasured = [];
        Progress.Report("testing", done, rows.Count);
        var outcomes = Workers.Map(rows.Count, Compute.ThreadCount, scorer.Workers, Score, Cancel);

        var unreadable = outcomes.Select(outcome => outcome.Fault).OfType<string>().ToList();
        var gap = $"the figures leave out {Wording.Count(unreadable.Count, "image")} that could not be scored: "
            + $"{Wording.List(unreadable, 3)}.";
        var scored = outcomes.Where(outcome => outcome.Image is not null).ToList();
        if (scored.Count == 0)
            throw new BiqaException($"{dataset.Name}: no image could be scored: {unreadable[0]}. Check the files.");
        var test = new TestSet(
            model.Name, dataset.Name, model.Info.Scale.HigherIsBetter, dataset.HigherIsBetter,
            [.. scored.Select(outcome => outcome.Image!)])
        {
            Seed = Options.Seed,
            Unscored = unreadable.Count,
            Measures = Measures.Mean(measured.OfType<Dictionary<string, double>>()) is { Count: > 0 } all ? all : null,
            Warnings = unreadable.Count > 0 ? [gap] : [],
        };
        if (!unmeasured.IsEmpty)
        {
            var warning = $"the figures against references leave out {Wording.Count(unmeasured.Count, "image")}. "
                + $"The first: {unmeasured[unmeasured.Keys.Min()]}";
            test = test with { Warnings = [.. test.Warnings, warning] };
        }
        return WithWeights(test, [.. scored.Select(outcome => outcome.Weights)]);

        // A blind score needs no reference, so a bad one costs only the method's own figures.
        void Measure(int at)
        {
            try
            {
                measured[at] = rows[at].Reference is { } reference ? scorer.Measure(rows[at].Path, reference) : null;
            }
            catch (BiqaException error)
            {
                unmeasured[at] = error.Message;
            }
        }

        (ScoredImage? Image, float[] Weights, string? Fault) Score(int at)
        {
            try
            {
                var score = scorer.Score(rows[at]);
                Measure(at);
                var weights = sampled.Contains(rows[at].Name) ? score.Embedding : [];
                return (ScoredImage.Of(rows[at], groups, score.Score), weights, null);
            }
            catch (UnreadableImageException error)
            {
                return (null, [], $"{rows[at].Name} ({error.Cause.TrimEnd('.')})");
            }
            finally
            {
                Progress.Report("testing", Interlocked.Increment(ref done), rows.Count);
            }
        }
    }

    /// <param name="weights">[images][weights]; empty outside the sample, and for a model that generates none.</param>
    private static TestSet WithWeights(TestSet test, float[][] weights)
    {
        int[] sample = [.. Enumerable.Range(0, weights.Length).Where(at => weights[at].Length > 0)];
        try
        {
            var components = PrincipalComponents.Of([.. sample.Select(at => weights[at])], WeightAxes);
            var points = sample.Zip(components.Points).ToDictionary();
            return test with
            {
                Images = [.. test.Images.Select((image, at) => image with { Weights = points.GetValueOrDefault(at) })],
                WeightVariance = components.Explained,
            };
        }
        catch (UndefinedStatisticException)
        {
            return test;
        }
    }
}
