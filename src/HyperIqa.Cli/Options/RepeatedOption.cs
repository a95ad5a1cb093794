using System.CommandLine;
using System.CommandLine.Parsing;

namespace HyperIqa.Cli.Options;

/// <summary>Options that are given once for all of several data sets or tables, or once for each, in order.</summary>
internal static class RepeatedOption
{
    /// <summary>The value for one of several that needs none.</summary>
    public const string LeftOut = "-";

    public static Option<string[]> Text(string name, string helpName, string description) =>
        new(name) { Description = description, HelpName = helpName, Arity = ArgumentArity.OneOrMore };

    /// <summary>The value for one of <paramref name="count"/> things, or null.</summary>
    /// <param name="noun">What those things are.</param>
    public static string? Pick(ParseResult parsed, Option<string[]> option, int index, int count, string noun) =>
        (parsed.GetResult(option)?.GetValueOrDefault<string[]>() ?? []) switch
        {
            [] => null,
            [var only] => only,
            var each when each.Length == count => each[index] == LeftOut ? null : each[index],
            var each => throw new BiqaException(
                $"{option.Name} is given {each.Length} times. " + (count > 1
                    ? $"Give it once, or once for each of the {count} {noun}s."
                    : $"Give it once. It repeats only where there are several {noun}s.")),
        };

    /// <summary>Which of two opposite flags holds for one of <paramref name="count"/> things, or null.</summary>
    /// <param name="noun">What those things are.</param>
    public static bool? PickFlag(
        ParseResult parsed, Option<bool> yes, Option<bool> no, int index, int count, string noun) =>
        Flags(parsed, yes, no) switch
        {
            [] => null,
            [var only] => only,
            var each when each.Length == count => each[index],
            var each when count > 1 => throw new BiqaException(
                $"{yes.Name} or {no.Name} is given {each.Length} times. "
                + $"Give one of them once, or one for each of the {count} {noun}s."),
            var each => each.Distinct().Count() == 1
                ? each[0]
                : throw new BiqaException($"pass {yes.Name} or {no.Name}, not both."),
        };

    /// <summary>True for each <paramref name="yes"/> and false for each <paramref name="no"/>, in order.</summary>
    public static bool[] Flags(ParseResult parsed, Option<bool> yes, Option<bool> no) =>
        [.. InOrder(parsed, yes, no).Where(parsed.GetValue).Select(option => option == yes)];

    /// <summary>One entry for each time that one of these options stands on the command line.</summary>
    public static IEnumerable<Option<T>> InOrder<T>(ParseResult parsed, params Option<T>[] options) =>
        parsed.Tokens.Where(token => token.Type == TokenType.Option)
            .SelectMany(token => options.Where(option => option.Name == token.Value));
}
