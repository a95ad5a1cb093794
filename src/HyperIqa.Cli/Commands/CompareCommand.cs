using System.CommandLine;
using System.CommandLine.Parsing;
using System.Text.Json.Nodes;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Experiments.Comparing;
using HyperIqa.Core.FullReference;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Inputs;

namespace HyperIqa.Cli.Commands;

internal sealed class CompareCommand : BiqaCommand
{
    private const int Decimals = 6;

    private readonly Argument<string> reference = new("REFERENCE")
    {
        Description = "The original image, or a folder or archive of originals, paired with the images by name.",
    };

    private readonly Argument<string[]> images = new("IMAGE")
    {
        Description = "Images, folders (at any depth), archives, or patterns with *, ? and **.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<Metric[]> metric = new("--metric")
    {
        Description = "Which to give, with commas between. "
            + $"By default, all but {Names(Metrics.All.Except(Metrics.Default))}, which are on BT.601's Y channel. "
            + $"Higher is better: {Names(Metrics.All.Where(metric => metric.HigherIsBetter))}. "
            + $"Lower is better: {Names(Metrics.All.Where(metric => !metric.HigherIsBetter))}.",
        HelpName = "NAME,...",
        Arity = ArgumentArity.OneOrMore,
        CustomParser = ParseMetrics,
    };

    private readonly Option<string> suffix = new("--suffix")
    {
        Description = "What the images' names end with and their originals' lack, such as the _x4 of cat_x4.png.",
        HelpName = "TEXT",
    };

    private readonly Option<int?> cropBorder = ParsedOption.Of<int?>(
        "--crop-border", "PIXELS", "Cuts this much off each edge of both images first, for every metric.",
        "a whole number of pixels, from 0", text => int.TryParse(text, out var pixels) && pixels >= 0 ? pixels : null);

    private readonly Option<OutputFormat> format = CommonOptions.Format();

    private readonly Option<int?> threads = CommonOptions.Count(
        "--threads", "How many images to compare at once. One for each processor by default.", most: 1024);

    public CompareCommand()
        : base(
            "compare",
            "Measure how far images are from their originals.",
            "biqa compare original.png compressed.jpg",
            "biqa compare original.png \"tries/*.webp\" --metric ssim,gmsd",
            "biqa compare originals restored --format csv",
            "biqa compare originals upscaled --suffix _x4 --metric psnr-y,ssim-y --crop-border 4")
    {
        Add(reference);
        Add(images);
        Add(metric);
        Add(suffix);
        Add(cropBorder);
        Add(format);
        Add(threads);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        var (original, paths) = (parsed.GetRequiredValue(reference), parsed.GetRequiredValue(images));
        if (paths.Prepend(original).FirstOrDefault(path => path is ['-', _, ..] && !Path.Exists(path)) is { } unknown)
            throw new BiqaException($"{unknown} is neither an option nor a file. See 'biqa compare --help'.");
        var metrics = parsed.GetValue(metric) is [_, ..] chosen ? chosen : Metrics.Default;
        var (pairs, warnings) = Pairing.Of(original, paths, parsed.GetValue(suffix));
        foreach (var warning in warnings)
            Messages.Warning(warning);

        var workers = parsed.GetValue(threads) ?? Environment.ProcessorCount;
        var results = Measure(pairs, metrics, parsed.GetValue(cropBorder) ?? 0, workers);
        Write(results, metrics, parsed.GetValue(format), oneReference: !ImageFinder.HoldsImages(original));
        foreach (var (pair, measured) in results)
        {
            foreach (var warning in measured?.Warnings ?? [])
                Messages.Warning($"{pair.Path}: {warning}");
        }
        var failed = results.Select(result => result.Pair).Where(pair => pair.Error is not null).ToList();
        foreach (var pair in failed)
            Messages.Error($"{pair.Path}: {pair.Error}");
        return failed.Count > 0 ? ExitCode.UnreadableImages : ExitCode.Done;
    }

    private static string Names(IEnumerable<Metric> metrics) => string.Join(", ", metrics.Select(one => one.Name));

    private static Metric[] ParseMetrics(ArgumentResult given)
    {
        var names = given.Tokens.SelectMany(token => token.Value.Split(',', StringSplitOptions.TrimEntries)).ToList();
        if (names.Find(name => Metrics.Find(name) is null) is { } unknown)
            given.AddError($"--metric is \"{unknown}\". Use any of: {Names(Metrics.All)}.");
        return [.. names.Select(Metrics.Find).OfType<Metric>().Distinct()];
    }

    private static MeasuredPair[] Measure(
        IReadOnlyList<ComparedPair> pairs, IReadOnlyList<Metric> metrics, int border, int workers)
    {
        ProcessTuning.Apply();
        using var progress = new ProgressLine();
        return PairMeter.Measure(pairs, metrics, border, workers, done =>
        {
            // The rows themselves say that it is over.
            if (done < pairs.Count)
                progress.Report("comparing", done, pairs.Count);
        });
    }

    private static void Write(
        MeasuredPair[] results, IReadOnlyList<Metric> metrics, OutputFormat format, bool oneReference)
    {
        // CSV has the same columns whatever happened. JSON leaves out what a row lacks, and a table its failed rows.
        var (isCsv, isTable) = (format == OutputFormat.Csv, format == OutputFormat.Table);
        var rows = new List<JsonObject>();
        foreach (var (pair, measured) in results.Where(result => result.Measurement is not null || !isTable))
        {
            KeyValuePair<string, JsonNode?>[] cells =
            [
                new("path", pair.Path),
                new("reference", isTable && oneReference ? null : pair.Reference),
                .. metrics.Select((metric, index) => KeyValuePair.Create<string, JsonNode?>(
                    metric.Name, measured is null ? null : Math.Round(measured.Values[index], Decimals))),
                new("error", pair.Error),
            ];
            var row = new JsonObject(cells.Where(cell => isCsv || cell.Value is not null));
            if (!isCsv && measured is { Frames: > 1 })
            {
                row["frames"] = measured.Frames;
                row["frame"] = measured.Frame;
            }
            if (measured is { Warnings.Count: > 0 })
                row["warnings"] = new JsonArray([.. measured.Warnings.Select(warning => JsonValue.Create(warning))]);
            rows.Add(row);
        }
        if (rows.Count > 0)
            Table.Write(Console.Out, format, rows);
    }
}
