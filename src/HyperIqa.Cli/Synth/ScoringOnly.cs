using System.CommandLine;
using HyperIqa.Cli.Options;
using HyperIqa.Core.Runtime;

namespace HyperIqa.Cli.Synth;

/// <summary>Takes the place of the real command in the scoring-only tool, which has no distortions.</summary>
internal sealed class SynthCommand : BiqaCommand
{
    public SynthCommand()
        : base("synth", "Make a data set with no human scores. It needs the full tool.") =>
        TreatUnmatchedTokensAsErrors = false;

    protected override ExitCode Run(ParseResult parsed) => throw Libtorch.NotInstalled();
}
