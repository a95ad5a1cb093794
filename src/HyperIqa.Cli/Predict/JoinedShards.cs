using HyperIqa.Cli.Output.Scores;
using static System.FormattableString;

namespace HyperIqa.Cli.Predict;

/// <summary>Rows do not name their model, so an image of each shard in a joined file is scored again.</summary>
internal static class JoinedShards
{
    // An image may have changed since, so one that differs is not enough.
    private const int Tries = 3;

    // A file in another order than the inputs falls into thousands of parts.
    private const int MaxParts = 256;

    /// <param name="score">Gives an image's row now.</param>
    public static void RequireSameModels(
        string path, IReadOnlyList<List<Prediction>> parts, Func<string, Prediction> score, PredictModel first,
        OtherModels others)
    {
        var rows = new Dictionary<string, Prediction>();
        Prediction Now(string image) => rows.GetValueOrDefault(image) ?? (rows[image] = score(image));

        RequireOneModel(path, parts, image => Now(image).Score, first.Settings.Tolerance(first.Scale));
        foreach (var (column, model) in others.All)
        {
            List<Prediction> Column(List<Prediction> part) =>
            [
                .. part.Select(row => row with { Score = row.OtherScores[column] }).Where(row => row.Score is not null),
            ];
            RequireOneModel(
                path, [.. parts.Select(Column)], image => Now(image).OtherScores.GetValueOrDefault(column),
                model.Settings.Tolerance(model.Scale));
        }
    }

    /// <param name="score">Gives an image's score now, or null if it cannot be read.</param>
    public static void RequireOneModel(
        string path, IReadOnlyList<List<Prediction>> parts, Func<string, double?> score, double tolerance)
    {
        foreach (var part in parts.OrderByDescending(part => part.Count).Take(MaxParts))
        {
            (Prediction Row, double Now)? differing = null;
            foreach (var row in part.Take(Tries))
            {
                if (score(row.Path) is not { } now)
                    continue;
                differing = Math.Abs(now - row.Score!.Value) <= tolerance ? null : (row, now);
                if (differing is null)
                    break;
            }
            if (differing is not var (odd, fresh))
                continue;
            throw new BiqaException(
                $"{path} joins several runs, and one of them had another model, size or precision than this run: "
                + Invariant($"{odd.Path} has {odd.Score:0.####} there and scores {fresh:0.####} now. ")
                + "Score that shard again, or pass the options that it had. The file is unchanged.");
        }
    }
}
