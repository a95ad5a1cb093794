using System.CommandLine;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Experiments;
using HyperIqa.Core.Recipes;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Methods;

namespace HyperIqa.Cli.Options;

/// <summary>The options of every command that runs tensors.</summary>
internal sealed class ComputeOptionSet
{
    private readonly Option<string> device = new("--device")
    {
        Description = "Where to compute. auto takes CUDA when it is there and works.",
        HelpName = "auto|cpu|cuda[:N]|mps",
    };

    private readonly Option<Precision> precision = CommonOptions.Choice<Precision>(
        "--precision", "auto takes bf16 where the hardware has it.");

    private readonly Option<int?> threads = CommonOptions.Count(
        "--threads", "Processor threads to use. All of them by default.", most: 1024);

    public void AddTo(Command command)
    {
        command.Add(device);
        command.Add(precision);
        command.Add(threads);
    }

    /// <summary>For a command that only scores, and so may need no libtorch. The process is ours to tune.</summary>
    public ComputeOptions Read(ParseResult parsed)
    {
        ProcessTuning.Apply();
        CudaDevices.Warn ??= Messages.Warning;
        return new(parsed.GetValue(device) ?? "auto", parsed.GetValue(precision), parsed.GetValue(threads));
    }

    public void WarnIfUnused(ParseResult parsed, Recipe recipe)
    {
        if (parsed.GetValue(precision) != Precision.Auto && MethodTable.Of(recipe).FixedPrecision is { } always)
            Messages.Warning(ComputeOptions.UnusedPrecision(recipe.MethodName, always));
    }

    /// <summary>Loads libtorch.</summary>
    public Compute Start(ParseResult parsed)
    {
        var compute = Compute.Start(Read(parsed));
        Compute.UseThreads(compute.Threads);
        return compute;
    }
}
