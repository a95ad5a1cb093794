using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Cli.Output;
using HyperIqa.Scoring;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Cli.Commands;

internal sealed class ExportCommand : BiqaCommand
{
    private readonly Option<string> model = new("--model")
    {
        Description = "A model or checkpoint, in place of the built-in one.",
        HelpName = "FILE",
    };

    private readonly Option<string> output =
        new("--output") { Description = "Where to write it.", HelpName = "FILE.onnx", Required = true };

    private readonly Option<bool> fast = CommonOptions.Fast();

    public ExportCommand()
        : base(
            "export",
            "Write a model as ONNX, to score images without libtorch.",
            "biqa export --output biqa.onnx",
            "biqa export --model runs/livec/model.safetensors --output livec.onnx")
    {
        Add(model);
        Add(fast);
        Add(output);
    }

    protected override ExitCode Run(ParseResult parsed)
    {
        var target = parsed.GetRequiredValue(output);
        WeightsFile.RefuseToReplace(target);
        var source = ModelReader.Read(parsed.GetValue(model));
        var usage = OnnxExport.Write(source, target, parsed.GetValue(fast));
        Messages.Note($"Wrote {target}");
        Messages.Note(usage);
        return ExitCode.Done;
    }
}
