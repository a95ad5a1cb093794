using System.CommandLine;
using System.CommandLine.Parsing;
using HyperIqa.Data.Files;

namespace HyperIqa.Cli.Output;

/// <summary>Writes commands that a message asks the user to run. A shell takes their values as plain text.</summary>
internal static class CommandText
{
    /// <summary>The command that was parsed, with only these paths and options.</summary>
    public static string Of(ParseResult parsed, IEnumerable<string> paths, IEnumerable<Option> options)
    {
        var given = options.Select(parsed.GetResult).OfType<OptionResult>().Where(result => !result.Implicit);
        var words = given.SelectMany(result => result.Tokens.Select(token => ShellWord.Quote(token.Value))
            .DefaultIfEmpty()
            .Select(value => $"{result.Option.Name} {value}".TrimEnd()));
        var name = parsed.CommandResult.Command.Name;
        return string.Join(' ', ["biqa", name, .. paths.Select(ShellWord.Quote), .. words]);
    }
}
