using System.CommandLine;
using HyperIqa.Cli;
using HyperIqa.Cli.Commands;
using HyperIqa.Cli.Diff;
using HyperIqa.Cli.Eval;
using HyperIqa.Cli.Limit;
using HyperIqa.Cli.Predict;
using HyperIqa.Cli.Report;
using HyperIqa.Cli.Serve;
using HyperIqa.Cli.Synth;
using HyperIqa.Cli.Train;
using HyperIqa.Core.Runtime;

PredictModel.ReadAhead(args);
var code = Shell.Run(args, new RootCommand("Tells how good a photo looks to people, with no original to compare.")
{
    new PredictCommand(),
    new ServeCommand(),
    new LimitCommand(),
    new DiffCommand(),
    new CompareCommand(),
    new TrainCommand(),
    new EvalCommand(),
    new ReportCommand(),
    new DatasetCommand(),
    new CacheCommand(),
    new ModelCommand(),
    new ExportCommand(),
    new DoctorCommand(),
    new SynthCommand(),
    new GmadCommand(),
});
ProcessTuning.ExitQuickly();
return code;
