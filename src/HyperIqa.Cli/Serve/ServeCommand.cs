using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Predict;
using HyperIqa.Core.Runtime;

namespace HyperIqa.Cli.Serve;

internal sealed class ServeCommand : BiqaCommand
{
    private const string DefaultUrls = "http://127.0.0.1:8080";
    private const int DefaultMegapixels = 64, DefaultMegabytes = 50, DefaultQueue = 128;

    private readonly Option<string> urls = new("--urls")
    {
        Description = $"Where to listen. By default {DefaultUrls}, which only this machine can reach.",
        HelpName = "URL[;URL]",
    };

    private readonly Option<string> model = ParsedOption.Path(
        "--model", "builtin|hyperiqa|niqe|PATH", "A model, a checkpoint or a run's folder. By default, builtin.");

    private readonly Option<int?> maxMegabytes = CommonOptions.Count(
        "--max-megabytes", $"Refuse longer uploads. By default, {DefaultMegabytes}.", most: 2000);

    private readonly Option<int?> queue = CommonOptions.Count(
        "--queue", $"Answer 503 while this many uploads are under way. By default, {DefaultQueue}.", most: 10_000);

    // The Python package starts its child process with this.
    private readonly Option<bool> stdio = new("--stdio") { Hidden = true };

    private readonly ImageOptionSet imageOptions = new();
    private readonly GateOptionSet gateOptions = new();
    private readonly ComputeOptionSet computeOptions = new();

    public ServeCommand()
        : base(
            "serve",
            "Score images over HTTP: POST an image to /score.",
            "biqa serve",
            "biqa serve --fail-under 40 --fail-on blurry",
            "biqa serve --fast --urls http://0.0.0.0:8080")
    {
        Option[] options = [urls, .. gateOptions.Rules, model, .. imageOptions.Scoring, maxMegabytes, queue, stdio];
        foreach (var option in options)
            Add(option);
        computeOptions.AddTo(this);

        // The options of predict say what it does with them, and this command does less.
        Named("--fail-under").HelpName = "SCORE";
        Named("--fail-under").Description = "An image that scores worse than this does not pass.";
        Named("--fail-on").Description = "An image that has one of these faults does not pass.";
        Named("--max-megapixels").Description = $"Refuse larger images. By default, {DefaultMegapixels}.";

        Option Named(string name) => options.First(option => option.Name == name);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        var scoring = imageOptions.ReadScoring(parsed);
        if (parsed.GetValue(stdio))
            return PipeService.Run(Open);

        AspNetRuntime.Require();
        var megapixels = parsed.GetValue<double?>("--max-megapixels") ?? DefaultMegapixels;
        scoring = scoring with { Limits = scoring.Limits with { MaxMegapixels = megapixels } };
        var limits = new HttpLimits(
            scoring.Limits, parsed.GetValue(maxMegabytes) ?? DefaultMegabytes, parsed.GetValue(queue) ?? DefaultQueue);
        var addresses = HttpService.ParseUrls(parsed.GetValue(urls) ?? DefaultUrls);
        using var served = Open();

        // A decoder's buffers then go back to the system as soon as they are freed.
        ProcessTuning.MapLargeBlocks();
        HttpService.Run(served, addresses, limits);
        return ExitCode.Done;

        ServedModel Open()
        {
            var (compute, rules) = (computeOptions.Read(parsed), gateOptions.Read(parsed));
            var options = new QualityModelOptions
            {
                Device = compute.Device,
                Precision = compute.Precision,
                Threads = compute.Threads,
                Explain = true,
                Scoring = scoring with { LooksAtFullSize = rules.FailOn.Count > 0 },
            };
            return new ServedModel(parsed.GetValue(model), options, rules);
        }
    }
}
