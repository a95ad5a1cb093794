using System.CommandLine;
using System.Text.Json.Nodes;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Synthesis;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Cli.Synth;

internal sealed class SynthCommand : BiqaCommand
{
    private readonly SynthOptionSet choices = new();
    private readonly Option<OutputFormat> format = CommonOptions.Format();

    private readonly Argument<string[]> paths = new("REFERENCE")
    {
        Description = "Clean images: files, folders or patterns.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> output =
        new("--out") { Description = "The set's folder, new or empty.", HelpName = "SET", Required = true };

    private readonly Option<int?> pairs = CommonOptions.Count(
        "--pairs", "Pairs for each reference. By default 1.8 for each image.", PairSampler.MaxPerReference);

    private readonly Option<bool> resume =
        new("--resume") { Description = "Keeps what the set has, makes the rest, and writes the tables." };

    private readonly Option<string> shard = new("--shard")
    {
        Description = "Makes the images of every Nth reference, from the Ith. A last run with --resume joins them.",
        HelpName = "I/N",
    };

    private readonly Option<int?> threads =
        CommonOptions.Count("--threads", "Processor threads to use. All of them by default.", most: 1024);

    public SynthCommand()
        : base(
            "synth",
            "Make a data set with no human scores: distort clean images, and let six metrics rank them.",
            "biqa synth clean/ --out sets/train",
            "biqa synth clean/ --out sets/small --crop 256 --per-reference 20",
            "biqa synth clean/ --out sets/camera --size 384 --types camera,caption",
            "biqa synth other/ --out sets/test --all-levels --types jpeg,jpeg2000,noise,gaussian-blur")
    {
        Add(paths);
        Add(output);
        choices.AddTo(this);
        foreach (var option in new Option[] { pairs, resume, shard, threads, format })
            Add(option);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        var settings = choices.Read(parsed);
        var share = parsed.GetValue(shard) is not { } text ? null : Shard.Parse(text)
            ?? throw new BiqaException($"--shard is \"{text}\". Use I/N with I from 1 to N, such as 2/8.");
        var folder = ChooseFolder(parsed.GetRequiredValue(output), parsed.GetValue(resume) || share is not null);
        var files = FindReferences(parsed.GetRequiredValue(paths), folder);
        var pairCount = parsed.GetValue(pairs) ?? PairSampler.DefaultCount(settings.PerReference);
        RequireAtMost(Synthesiser.MaxImages, "images", files.Count * (settings.PerReference + 1L), "--per-reference");
        RequireAtMost(Synthesiser.MaxPairs, "pairs", (long)files.Count * pairCount, "--pairs");

        ProcessTuning.Apply();
        var compute = Compute.Start(new ComputeOptions("cpu", Precision.Fp32, parsed.GetValue(threads)));
        using var interruption = new Interruption();
        using var progress = new ProgressLine();
        var synthesiser = new Synthesiser(folder, settings, compute.Workers, progress);
        synthesiser.Start();
        SynthOutcome made;
        try
        {
            made = synthesiser.Make([.. (share ?? Shard.Whole).Take(files)], share is null, interruption.Token);
        }
        catch (OperationCanceledException)
        {
            progress.Note("Stopped. To go on, run the same command with --resume.");
            throw;
        }

        foreach (var failure in made.Failures)
            progress.Note($"error: {failure}");
        if (share is null && made.Images.Count == 0)
            throw new BiqaException("no reference could be made from these files, so there is no set.");
        progress.Note(share is null
            ? $"note: {SynthFolder.ModelLabelled}"
            : "This shard is done. When all are, put --resume in place of --shard to write the tables.");
        var set = share is null ? synthesiser.Finish(made.Images, pairCount) : null;
        Table.Write(Console.Out, parsed.GetValue(format), Summary(folder, made, set));
        return made.Failures.Count > 0 ? ExitCode.UnreadableImages : ExitCode.Done;
    }

    private static SynthFolder ChooseFolder(string path, bool goesOn)
    {
        if (path.Length == 0)
            throw new BiqaException("--out is empty. Name a folder.");
        var folder = new SynthFolder(path);
        return goesOn || !File.Exists(folder.Settings)
            ? folder
            : throw new BiqaException($"{path}: a set is here already. Pass --resume to go on, or another --out.");
    }

    private static List<string> FindReferences(string[] paths, SynthFolder folder)
    {
        // The set may lie inside the folder of references.
        var own = ImageFile.RealPath(folder.Root) + Path.DirectorySeparatorChar;
        return ImageList.Find(paths, path => ImageFile.RealPath(path).StartsWith(own, StringComparison.Ordinal));
    }

    private static void RequireAtMost(int limit, string what, long count, string flag)
    {
        if (count > limit)
            throw new BiqaException($"that is {count} {what}, and a set holds at most {limit}. Lower {flag}.");
    }

    private static JsonObject Summary(SynthFolder folder, SynthOutcome made, SynthSet? set)
    {
        var summary = new JsonObject
        {
            ["set"] = folder.Root,
            ["references"] = made.Images.Count(image => image.Steps.Count == 0),
            ["kept_references"] = made.Kept,
            ["unreadable"] = made.Failures.Count,
            ["count"] = made.Images.Count,
        };
        if (set is null)
            return summary;
        summary["pairs"] = set.Pairs.Count;
        foreach (var kind in Enum.GetValues<PairKind>())
            summary[$"{SynthTables.Format(kind)}_pairs"] = set.Pairs.Count(pair => pair.Kind == kind);
        summary["unanimous"] = set.Pairs.Count == 0 ? null : set.Pairs.Average(pair => set.IsUnanimous(pair) ? 1.0 : 0);
        return summary;
    }
}
