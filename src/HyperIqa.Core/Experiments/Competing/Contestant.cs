using HyperIqa.Core.Runtime;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Data.Tables;
using HyperIqa.Scoring;
using HyperIqa.Scoring.Methods;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Experiments.Competing;

/// <summary>One side of a gMAD competition: a model, or any tool's table of scores.</summary>
/// <param name="Name">As the user wrote it, with the column if they chose one.</param>
internal sealed record Contestant(string Name, bool HigherIsBetter, ModelFile? Model, ScoreTable? Table)
{
    /// <param name="columnFlag">What messages call the option that gives the column.</param>
    public static Contestant Open(string name, string? column, string columnFlag, bool lowerIsBetter, bool skipBadRows)
    {
        if (!ModelTest.IsModel(name))
        {
            var table = ScoreTable.Read(name, column, skipBadRows, columnFlag);
            return new Contestant(column is null ? name : $"{name} ({column})", !lowerIsBetter, null, table);
        }
        if (column is not null || lowerIsBetter)
            throw new BiqaException($"{name} is a model, so it needs no column and no direction. Leave them out.");
        var model = ModelReader.Read(name);
        return new Contestant(name, model.Info.Scale.HigherIsBetter, model, null);
    }

    /// <returns>Null for an image that the table lacks, or that cannot be read.</returns>
    public IReadOnlyList<double?> Score(
        IReadOnlyList<RatedImage> images, ComputeOptions compute, int seed, IProgressListener progress)
    {
        if (Table is not null)
        {
            var match = Table.Match(images);
            foreach (var note in match.Notes)
                progress.Note($"note: {note}");
            return match.Scores;
        }

        using var scorer = new QualityModel(Model!, compute, new ScoringOptions { Seed = seed });
        var (activity, done) = ($"{Name}: scoring", 0);
        progress.Report(activity, done, images.Count);
        return Workers.Map(images.Count, scorer.ImagesAtOnce, ScoreOne, CancellationToken.None);

        double? ScoreOne(int at)
        {
            try
            {
                return scorer.Score(images[at].Path);
            }
            catch (UnreadableImageException error)
            {
                progress.Note($"error: {error.Message}");
                return null;
            }
            finally
            {
                progress.Report(activity, Interlocked.Increment(ref done), images.Count);
            }
        }
    }
}
