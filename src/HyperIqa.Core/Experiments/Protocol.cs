using System.Security.Cryptography;
using System.Text;
using HyperIqa.Core.Training;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Core.Experiments;

/// <summary>What all the splits of one evaluation have in common, besides the recipe.</summary>
/// <param name="Fingerprint">Of the rows, their groups and their files' lengths. Machines may differ in paths.</param>
/// <param name="Source">Loads the data set again.</param>
/// <param name="Identity">biqa 0.1 wrote none, and its evaluations go by the fingerprint alone.</param>
internal sealed record Protocol(
    string Dataset, string Fingerprint, int Seed, bool IsOfficial, DatasetSource? Source = null,
    RunIdentity? Identity = null)
{
    public static Protocol Of(Dataset dataset, IReadOnlyDictionary<string, string> groups, int seed, bool isOfficial)
    {
        var rows = dataset.Images.OrderBy(row => row.Name, StringComparer.Ordinal).Select(row => string.Join(
            '\t', row.Name, row.Mos, groups[row.Name], row.Type, row.Subset, DatasetCheck.LengthOf(row.Path)));
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{dataset.HigherIsBetter}\n{string.Join('\n', rows)}"));
        return new Protocol(dataset.Name, Convert.ToHexStringLower(hash), seed, isOfficial, dataset.Source);
    }

    /// <returns>What this has in place of what is <paramref name="wanted"/>; null if they agree.</returns>
    public string? FirstDifference(Protocol wanted)
    {
        if (Fingerprint != wanted.Fingerprint)
            return Dataset == wanted.Dataset ? $"other rows or images of {Dataset}" : $"the data set {Dataset}";
        if (IsOfficial != wanted.IsOfficial)
            return IsOfficial ? "the official split" : "random splits";
        return Seed == wanted.Seed ? Identity?.FirstDifference(wanted.Identity!) : $"the seed {Seed}";
    }
}
