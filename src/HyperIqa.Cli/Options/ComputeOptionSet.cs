using System.CommandLine;
using HyperIqa.Cli.Output;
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

    /// <summary>It loads no libtorch. It tunes the process, which a command has to itself.</summary>
    public ComputeOptions Read(ParseResult parsed)
    {
        ProcessTuning.Apply();
        CudaDevices.Warn ??= Messages.Warning;
        return new(parsed.GetValue(device) ?? "auto", parsed.GetValue(precision), parsed.GetValue(threads));
    }
}
