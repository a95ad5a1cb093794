using System.Text;
using System.Text.Unicode;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Data.Tables;
using HyperIqa.Scoring.ModelFiles;
using static System.FormattableString;

namespace HyperIqa.Cli.Predicting;

/// <summary>The earlier scores of <c>--baseline</c>, found by path. One thread uses it.</summary>
internal sealed class Baseline
{
    private const int MaxDecimals = 6;

    /// <summary>It takes this many changed scores to suspect another model, and not just changed images.</summary>
    private const int ManyChanged = 10;

    private readonly string path;
    private readonly double tolerance;
    private readonly string here = Path.TrimEndingDirectorySeparator(Environment.CurrentDirectory).Replace('\\', '/');
    private readonly Dictionary<string, Prediction> rows;
    private readonly Dictionary<string, string> unmatchedByName = [];
    private bool hasRecord;
    private int unchanged;
    private int changed;

    /// <param name="tolerance">By how much two machines may differ on one image.</param>
    public Baseline(string path, IReadOnlyList<Prediction> scores, double tolerance)
    {
        this.path = path;
        this.tolerance = tolerance;
        rows = new Dictionary<string, Prediction>(scores.Count);
        foreach (var row in scores)
        {
            var key = Key(row.Path);
            if (!rows.TryAdd(key, row) && Math.Abs(rows[key].Score!.Value - row.Score!.Value) > tolerance)
            {
                throw new BiqaException(Invariant(
                    $"{path} has two scores for {row.Path}: {rows[key].Score} and {row.Score}. Keep one of them."));
            }
        }
        foreach (var row in scores.Where(row => !Ascii.IsValid(row.Path)))
            rows.TryAdd(Key(Unmangled(row.Path)), row);

        var decimals = Enumerable.Range(0, MaxDecimals)
            .FirstOrDefault(count => scores.All(row => Math.Round(row.Score!.Value, count) == row.Score), MaxDecimals);
        Rounding = scores.Count == 0 ? 0 : Math.Pow(10, -decimals) / 2;
    }

    /// <summary>Half of the scores' last digit. A spreadsheet saves only the digits that it shows.</summary>
    public double Rounding { get; }

    public static Baseline Read(GateRules rules, ScoreSettings settings, ScoreScale scale, double tolerance)
    {
        var path = rules.Baseline!;
        var file = BaselineFile.Read(path);
        var hasRecord = RequireSameModel(path, settings);
        if (rules.FailOn.Count > 0 && !file.HasFaults)
            throw new BiqaException($"{path} has no faults for --fail-on to compare with. Make it with --explain.");

        // A model that does not clamp its scores may pass the ends of its scale, but not by this much.
        var margin = (scale.Max - scale.Min) * (scale.Clamp ? 0.01 : 1);
        if (file.Rows.Find(row => row.Score < scale.Min - margin || row.Score > scale.Max + margin) is { } wild)
        {
            throw new BiqaException(
                Invariant($"{path} gives {wild.Path} the score {wild.Score}, outside this model's scale of ")
                + Invariant($"{scale.Min:0.##} to {scale.Max:0.##}. It comes from another model, or a spreadsheet ")
                + $"took the decimal point for a thousands mark. {BaselineFile.Remedy}");
        }

        var baseline = new Baseline(path, file.Rows, tolerance) { hasRecord = hasRecord };
        foreach (var note in file.Notes)
            Messages.Note($"note: {note}");
        if (baseline.Rounding > tolerance)
            Messages.Warning(Invariant($"{path} has rounded scores, so a drop of {baseline.Rounding} can go unseen."));
        if (file.Rows.Find(row => row.Path.AsSpan().ContainsAny('?', '\uFFFD') && !File.Exists(row.Path)) is { } lost)
            Messages.Warning($"{path} names {lost.Path}, which seems to have lost letters. Save the file as UTF-8.");
        return baseline;
    }

    /// <param name="row">With a score.</param>
    public Prediction? Find(Prediction row)
    {
        var key = Key(row.Path);
        if (!rows.TryGetValue(key, out var before))
            unmatchedByName.TryAdd(Path.GetFileName(key), row.Path);
        else if (Math.Abs(before.Score!.Value - row.Score!.Value) <= tolerance + Rounding)
            unchanged++;
        else
            changed++;
        return before;
    }

    /// <returns>After the last row: a warning if the baseline seems to be the wrong one, or else null.</returns>
    public string? MismatchWarning()
    {
        if (!hasRecord && changed >= ManyChanged && changed > unchanged)
        {
            return $"{changed} of the {changed + unchanged} scores differ from those in {path}. Unless the images "
                + $"have changed, it comes from another model or other options. {BaselineFile.Remedy}";
        }
        var namesake = changed + unchanged > 0
            ? null
            : rows.Keys.FirstOrDefault(key => unmatchedByName.ContainsKey(Path.GetFileName(key)));
        return namesake is null
            ? null
            : $"no image is in {path}, so all count as new. It has {rows[namesake].Path}, and this run has "
                + $"{unmatchedByName[Path.GetFileName(namesake)]}. Run biqa in the folder where the baseline was made.";
    }

    /// <returns>Whether the baseline came with the hidden file that records its model.</returns>
    private static bool RequireSameModel(string path, ScoreSettings settings)
    {
        var record = ScoreSettings.PathBeside(path);
        if (!File.Exists(record) || ScoreSettings.Parse(File.ReadAllText(record)) is not { } recorded)
            return false;
        if (recorded.Scoring != settings.Scoring)
        {
            throw new BiqaException(
                $"{path} was scored with {recorded}, and this run has {settings}. "
                + "Use the same model and options, or make the baseline again.");
        }
        if (!recorded.Matches(settings))
        {
            Messages.Warning(
                $"{path} was scored in {recorded.Precision} and this run is in {settings.Precision}, so an unchanged "
                + "image may seem worse. Pass the same --precision to both.");
        }
        return true;
    }

    // Excel reads UTF-8 without a byte order mark as Windows-1252, and then saves "é" as "Ã©".
    private static string Unmangled(string name)
    {
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetBytes(name);
        return Utf8.IsValid(bytes) && !bytes.Contains((byte)'?') ? Encoding.UTF8.GetString(bytes) : name;
    }

    /// <summary>The same for a path as any system, format or spreadsheet writes it.</summary>
    private string Key(string image)
    {
        var name = Messages.Printable(Cell.FromText(image).Text).Replace('\\', '/');
        var isTidy = !Path.IsPathRooted(name) && !name.Contains("./") && !name.Contains("//");
        if (isTidy)
            return name;
        var full = Path.GetFullPath(name).Replace('\\', '/');
        return full.StartsWith(here + '/', StringComparison.Ordinal) ? full[(here.Length + 1)..] : full;
    }
}
