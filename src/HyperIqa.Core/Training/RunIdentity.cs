using System.Security.Cryptography;
using System.Text;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Training;

/// <summary>
/// What makes a training, or an evaluation over splits, the same as the one in a folder, together with the recipe that
/// is saved beside it. No path is part of it, so the data may move.
/// </summary>
/// <param name="Rows">The hash of every row, trained on or held out.</param>
/// <param name="Files">The hash of the contents of their images and references, and of any other input.</param>
/// <param name="Precision">fp32 or bf16, or int8 for a method that has no choice.</param>
internal sealed record RunIdentity(string Rows, string Files, int Seed, string Precision)
{
    public static RunIdentity Of(TrainingJob job)
    {
        var rows = ByName(job.Dataset.Images).Concat(ByName(job.HeldOut)).ToList();
        var others = job.Method.OtherSets(job.Recipe).Values.SelectMany(set => ByName(set.Images));
        string[] files =
        [
            .. rows.Concat(others).SelectMany(row => row.Files()),
            .. job.Method.StartingModels(job.Recipe).Select(ModelFile.PathOf),
        ];
        var lines = rows.Select(row => FormattableString.Invariant(
            $"{row.Set}\t{row.Name}\t{row.Mos:R}\t{row.Subset}\t{row.Group}\t{row.Type}\t{row.Level:R}\n"));
        var hashes = job.Map("hashing files", files.Length, index => job.Hashes.Of(files[index]));
        return new RunIdentity(
            Hash(lines.Prepend($"{job.Dataset.HigherIsBetter}\n").Select(Encoding.UTF8.GetBytes)),
            Hash(hashes.Concat(job.Method.InputHashes(job.Recipe, job.Hashes))),
            job.Seed,
            job.Precision);
    }

    /// <returns>What this has in place of what is <paramref name="wanted"/>; null if they agree.</returns>
    public string? FirstDifference(RunIdentity wanted) =>
        Seed != wanted.Seed ? $"the seed {Seed}"
        : Rows != wanted.Rows ? "other rows: a name, score, group, type or side differs"
        : Files != wanted.Files
            ? "other files: the contents of an image, a reference or the starting weights have changed"
        : Precision != wanted.Precision ? $"the precision {Precision}"
        : null;

    /// <summary>For going on in the run's own precision, where the user has asked for none.</summary>
    public Compute WithPrecision(Compute compute) =>
        compute with { Type = Precision == "bf16" ? ScalarType.BFloat16 : ScalarType.Float32 };

    /// <summary>The SHA-256 of the parts, one after another.</summary>
    public static string Hash(IEnumerable<byte[]> parts)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (var part in parts)
            hash.AppendData(part);
        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    private static IEnumerable<RatedImage> ByName(IEnumerable<RatedImage> rows) =>
        rows.OrderBy(row => row.Set).ThenBy(row => row.Name, StringComparer.Ordinal);
}
