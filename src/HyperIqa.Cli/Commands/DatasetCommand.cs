using System.CommandLine;
using System.Text.Json.Nodes;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Experiments;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Tables;

namespace HyperIqa.Cli.Commands;

internal sealed class DatasetCommand : BiqaCommand
{
    private readonly Argument<string> name = new("NAME|TABLE") { Description = DatasetOptionSet.Choices };
    private readonly DatasetOptionSet reading = new();
    private readonly Option<OutputFormat> format = CommonOptions.Format();

    private readonly Option<bool> listRows =
        new("--rows") { Description = "Print each row as it was read, in place of the summary." };

    public DatasetCommand()
        : base(
            "dataset",
            "Show what is read from a data set, and which images are missing, identical or near copies.",
            "biqa dataset livec --data-root ~/datasets",
            "biqa dataset ratings.xlsx --data-root photos --mos-column Average",
            "biqa dataset tid2013 --rows --format csv > tid2013.csv")
    {
        Add(name);
        reading.AddReadingOptionsTo(this);
        Add(listRows);
        Add(format);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        var dataset = reading.Load(parsed, parsed.GetRequiredValue(name))[0];
        var check = DatasetCheck.Run(dataset);
        using var progress = new ProgressLine();
        var copies = new NearCopyFinder(Environment.ProcessorCount, progress, default).Find(dataset, check);
        var copyNames = copies.ConvertAll(rows => rows.Select(PictureName).Distinct().ToList());
        var chosen = parsed.GetValue(format);
        if (parsed.GetValue(listRows))
            Table.Write(Console.Out, chosen, Rows(dataset));
        else
            WriteSummary(dataset, check, copyNames, chosen);

        foreach (var outlier in dataset.Outliers)
            Messages.Warning(outlier);
        Warn("missing images", check.Missing.Select(image => image.Path));
        Warn("empty images", check.Empty.Select(image => image.Path));
        Warn("identical images", check.Identical.Select(same => $"({Wording.List(NamesOf(same), 3)})"));
        Warn("near copies", copyNames.Select(names => $"({Wording.List(names, 3)})"));
        if (Leaks.AcrossSides(dataset, Leaks.Groups(dataset, check, copies)) is { } leak)
            Messages.Warning(leak);
        return ExitCode.Done;
    }

    private static void Warn(string kind, IEnumerable<string> files)
    {
        if (Wording.List(files, 3) is { Length: > 0 } list)
            Messages.Warning($"{kind}: {list}.");
    }

    private static string PictureName(RatedImage row) =>
        NearCopyFinder.PictureOf(row) is var picture && picture == row.Path ? row.Name : picture;

    private static void WriteSummary(
        Dataset dataset, DatasetCheck check, List<List<string>> nearCopies, OutputFormat format)
    {
        var images = dataset.Images;
        var references = images.Select(image => image.Reference).OfType<string>().Distinct().ToList();
        var types = Parts(images, "type", image => image.Type);
        var splits = Parts(images, "split", image => DataSplit.Name(image.Subset));
        var summary = WithFigures(new JsonObject { ["name"] = dataset.Name, ["labels"] = dataset.Labels }, images);
        summary["higher_is_better"] = dataset.HigherIsBetter;
        summary["missing_images"] = check.Missing.Count;
        summary["empty_images"] = check.Empty.Count;
        summary["duplicate_images"] = check.Identical.Sum(same => same.Count - 1);
        summary["skipped_rows"] = dataset.Skipped;
        summary["groups"] = images.Select(image => image.Group ?? image.Reference).OfType<string>().Distinct().Count();
        summary["references"] = references.Count;
        summary["missing_references"] = references.Count(path => !File.Exists(path));
        summary["types"] = new JsonArray([.. types]);
        summary["splits"] = new JsonArray([.. splits]);
        summary["missing"] = ToJson(NamesOf(check.Missing));
        summary["duplicates"] = new JsonArray([.. check.Identical.Select(NamesOf).Select(ToJson)]);
        summary["outliers"] = dataset.Outliers.Count;
        summary["near_copy_images"] = nearCopies.Sum(names => names.Count - 1);
        summary["near_copies"] = new JsonArray([.. nearCopies.Select(ToJson)]);
        Table.Write(Console.Out, format, summary);

        foreach (var parts in new[] { types, splits }.Where(parts => format == OutputFormat.Table && parts.Count > 0))
        {
            Console.WriteLine();
            Table.Write(Console.Out, format, parts);
        }
    }

    private static IEnumerable<string> NamesOf(IEnumerable<RatedImage> images) => images.Select(image => image.Name);

    private static JsonArray ToJson(IEnumerable<string> names) =>
        new([.. names.Select(name => JsonValue.Create(name))]);

    private static List<JsonObject> Parts(
        IEnumerable<RatedImage> images, string key, Func<RatedImage, string?> partOf) =>
    [
        .. images.GroupBy(partOf)
            .Where(part => part.Key is not null)
            .OrderBy(part => part.Key, StringComparer.Ordinal)
            .Select(part => WithFigures(new JsonObject { [key] = part.Key }, [.. part])),
    ];

    private static JsonObject WithFigures(JsonObject result, IReadOnlyList<RatedImage> images)
    {
        result["count"] = images.Count;
        result["min"] = images.Min(image => image.Mos);
        result["max"] = images.Max(image => image.Mos);
        result["mean"] = images.Average(image => image.Mos);
        return result;
    }

    /// <summary>In columns that read back as the same data set. The score's heading carries the direction.</summary>
    private static List<JsonObject> Rows(Dataset dataset)
    {
        (string Key, Func<RatedImage, JsonNode?> Value)[] columns =
        [
            ("path", image => image.Path),
            (dataset.HigherIsBetter ? "mos" : "dmos", image => image.Mos),
            ("reference", image => image.Reference),
            ("group", image => image.Group),
            ("type", image => image.Type),
            ("level", image => image.Level),
            ("split", image => DataSplit.Name(image.Subset)),
        ];
        var inUse = columns.Where(column => dataset.Images.Any(image => column.Value(image) is not null)).ToList();
        return
        [
            .. dataset.Images.Select(image =>
                new JsonObject(inUse.Select(column => KeyValuePair.Create(column.Key, column.Value(image))))),
        ];
    }
}
