using System.CommandLine;
using System.Text.Json.Nodes;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Backbones;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Datasets;
using HyperIqa.Scoring.ModelFiles.Downloads;

namespace HyperIqa.Cli.Commands;

internal sealed class CacheCommand : BiqaCommand
{
    private readonly Option<OutputFormat> format = CommonOptions.Format();

    private readonly Option<bool> clear =
        new("--clear") { Description = "Deletes the stored features. Downloaded backbones stay." };

    public CacheCommand()
        : base(
            "cache",
            "Show how much training has stored on disk, or clear it.",
            "biqa cache",
            "biqa cache --clear")
    {
        Add(clear);
        Add(format);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        var cache = FeatureCache.FromEnvironment();
        if (parsed.GetValue(clear))
            Clear(cache);

        var features = cache.Files();
        var store = DownloadCache.FromEnvironment();
        var backbones = PretrainedBackbone.All.Select(store.PathOf).Select(DatasetCheck.LengthOf).OfType<long>();
        Table.Write(Console.Out, parsed.GetValue(format), new JsonObject
        {
            ["folder"] = CacheFolder.Path,
            ["feature_files"] = features.Length,
            ["features_gb"] = features.Sum(file => file.Length) / 1e9,
            ["limit_gb"] = cache.Limit / 1e9,
            ["backbones_gb"] = backbones.Sum() / 1e9,
        });
        return ExitCode.Done;
    }

    private static void Clear(FeatureCache cache)
    {
        var bytes = cache.Files().Sum(file => file.Length);
        if (!cache.TrimTo(0))
            throw new BiqaException($"{cache.Folder}: a training is using these features. Wait for it, or stop it.");
        Messages.Note($"Deleted {bytes / 1e9:0.00} GB of features.");
    }
}
