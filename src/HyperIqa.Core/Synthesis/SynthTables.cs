using System.Globalization;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;
using HyperIqa.Data.Tables;

namespace HyperIqa.Core.Synthesis;

/// <summary>Writes and reads a set's two tables. We choose every name in them, so no cell needs quoting.</summary>
internal static class SynthTables
{
    private static readonly Dictionary<string, PairKind> Kinds =
        Enum.GetValues<PairKind>().ToDictionary(Format, StringComparer.OrdinalIgnoreCase);

    private static IEnumerable<string> AgentNames => SynthSet.Agents.Select(agent => agent.Name);

    public static string Format(PairKind kind) => kind.ToString().ToLowerInvariant();

    /// <summary>An agent's value as the table will hold it, so that reading it back makes no new ties.</summary>
    public static double Round(double value) => Math.Round(value, 8);

    public static void Write(SynthSet set)
    {
        var folder = new SynthFolder(set.Folder);
        var scores = Consensus.Scores(set.Images);
        WriteRows(folder.PairTable, ["first", "second", "kind"], set.Pairs.Select(pair =>
            new[] { set.Images[pair.First].Name, set.Images[pair.Second].Name, Format(pair.Kind) }));
        WriteRows(
            folder.ImageTable,
            ["path", "reference", "type", "level", "steps", "score", .. AgentNames],
            set.Images.Zip(scores, Cells));
    }

    public static IReadOnlyList<SynthImage> ReadImages(string path)
    {
        var table = new SynthTableReader(path, ["path", "reference", "steps", .. AgentNames]);
        var names = new HashSet<string>();
        var images = new List<SynthImage>();
        foreach (var row in table.Rows)
        {
            var name = table.ImageName(row, "path");
            var steps = table.Text(row, "steps");
            if (!names.Add(name))
                throw table.Fault(row, $"{Wording.Quote(name)} is in the table twice");
            images.Add(new SynthImage(
                name,
                table.ImageName(row, "reference"),
                DistortionStep.Parse(steps)
                    ?? throw table.Fault(row, $"{Wording.Quote(steps)} is not a list of steps such as noise-1+jpeg-3"),
                [.. AgentNames.Select(agent => table.Number(row, agent))]));
        }
        return images.Count > 0
            ? images
            : throw new BiqaException($"{path} lists no image. Run the set's biqa synth command with --resume.");
    }

    public static IReadOnlyList<SynthPair> ReadPairs(string path, IReadOnlyList<SynthImage> images)
    {
        var table = new SynthTableReader(path, ["first", "second", "kind"]);
        var indices = images.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        return [.. table.Rows.Select(row => new SynthPair(Index(row, "first"), Index(row, "second"), Kind(row)))];

        int Index(SheetRow row, string column) => indices.TryGetValue(table.ImageName(row, column), out var index)
            ? index
            : throw table.Fault(row, $"{Wording.Quote(table.Text(row, column))} is not in the table of images");

        PairKind Kind(SheetRow row) => Kinds.TryGetValue(table.Text(row, "kind"), out var kind)
            ? kind
            : throw table.Fault(row, $"{Wording.Quote(table.Text(row, "kind"))} is none of {Wording.List(Kinds.Keys)}");
    }

    private static string[] Cells(SynthImage image, double score)
    {
        var (type, level) = image.Steps switch
        {
            [] => (DistortionStep.None, "0"),
            [var only] => (only.Type, $"{only.Level}"),
            _ => ("mixture", ""),
        };
        return
        [
            image.Name, image.Reference, type, level, DistortionStep.Format(image.Steps),
            score.ToString("F4", CultureInfo.InvariantCulture),
            .. image.Agents.Select(value => value.ToString("F8", CultureInfo.InvariantCulture)),
        ];
    }

    private static void WriteRows(string path, string[] header, IEnumerable<string[]> rows) =>
        AtomicFile.Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
            foreach (var cells in rows.Prepend(header))
                writer.WriteLine(string.Join(',', cells));
        });
}
