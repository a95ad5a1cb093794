using System.CommandLine;
using HyperIqa.Cli.Output;

namespace HyperIqa.Cli.Options;

/// <summary>The options that every command takes, before or after its name.</summary>
internal sealed class LogOptionSet
{
    private readonly Option<Verbosity> verbosity = CommonOptions.Choice<Verbosity>(
        "--verbosity", "How much to say on standard error. By default, normal.");

    private readonly Option<string> file = new("--log-file")
    {
        Description = "Add every message and step to this file, as lines of JSON with times and causes.",
        HelpName = "FILE",
    };

    public LogOptionSet(RootCommand root)
    {
        foreach (var option in new Option[] { verbosity, file })
        {
            option.Recursive = true;
            root.Add(option);
        }
    }

    /// <summary>Other options may be wrong, so that the log has that error too.</summary>
    public void StartLog(ParseResult parsed)
    {
        bool IsGiven(Option option) =>
            parsed.GetResult(option) is { } result && !parsed.Errors.Any(error => error.SymbolResult == result);

        var path = IsGiven(file) ? parsed.GetValue(file) : null;
        if (path is ['-', ..])
            throw new BiqaException($"--log-file is \"{path}\". Put a file's name after it.");
        Log.Start(IsGiven(verbosity) ? parsed.GetValue(verbosity) : Verbosity.Normal, path);
    }
}
