using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace HyperIqa.Cli.Options;

/// <summary>A command whose help ends with examples. A subclass holds its options as fields.</summary>
internal abstract class BiqaCommand : Command
{
    protected BiqaCommand(string name, string description, params string[] examples)
        : base(name, description)
    {
        SetAction(parsed => (int)Run(parsed));
        var help = new HelpOption();
        help.Action = new HelpWithExamples((HelpAction)help.Action!, examples);
        Add(help);
    }

    protected abstract ExitCode Run(ParseResult parsed);

    private sealed class HelpWithExamples(HelpAction help, string[] examples) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            var code = help.Invoke(parseResult);
            var output = parseResult.InvocationConfiguration.Output;
            output.WriteLine("Examples:");
            foreach (var example in examples)
                output.WriteLine($"  {example}");
            return code;
        }
    }
}
