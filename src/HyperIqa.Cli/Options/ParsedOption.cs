using System.CommandLine;
using System.Globalization;

namespace HyperIqa.Cli.Options;

/// <summary>Options whose wrong values get a message that says what is wanted.</summary>
internal static class ParsedOption
{
    /// <param name="parse">Gives null for text that is not <paramref name="wanted"/>.</param>
    public static Option<T> Of<T>(
        string name, string value, string description, string wanted, Func<string, T> parse) =>
        new(name)
        {
            Description = description,
            HelpName = value,
            CustomParser = given =>
            {
                var result = parse(given.Tokens[0].Value);
                if (result is null)
                    given.AddError($"{name} is \"{given.Tokens[0].Value}\". Use {wanted}.");
                return result;
            },
        };

    public static Option<string> Path(string name, string value, string description) => Of(
        name, value, description, "a path",
        text => text == "" || text.StartsWith("--", StringComparison.Ordinal) ? null : text)!;

    /// <summary>
    /// The values of an option that may be repeated. After a variable that is not set, the parser takes the next option
    /// or nothing for a value, which could turn a gate off.
    /// </summary>
    public static string[] GetAll(this ParseResult parsed, Option<string[]> option, string wanted)
    {
        var given = parsed.GetValue(option) ?? [];
        var lacksOne = parsed.GetResult(option)?.IdentifierTokenCount > given.Length;
        return (lacksOne ? "" : Array.Find(given, text => text.Trim() is "" or ['-', '-', ..])) is { } wrong
            ? throw new BiqaException($"{option.Name} is \"{wrong}\". Use {wanted}.")
            : given;
    }

    /// <summary>A difference of scores.</summary>
    public static Option<double?> Points(string name, string description) => Of(
        name, "POINTS", description, "a number from 0 up",
        text => Number(text) is >= 0 and var points ? points : (double?)null);

    public static double? Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            && double.IsFinite(number)
            ? number
            : null;

    /// <summary>For an option whose type's default is one of its values.</summary>
    public static T? GetIfGiven<T>(this ParseResult parsed, Option<T> option)
        where T : struct => parsed.GetResult(option) is null ? null : parsed.GetValue(option);
}
