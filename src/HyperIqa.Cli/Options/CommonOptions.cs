using System.CommandLine;
using HyperIqa.Cli.Output;

namespace HyperIqa.Cli.Options;

/// <summary>Options that read and fail alike in every command.</summary>
internal static class CommonOptions
{
    public static Option<OutputFormat> Format() => Choice<OutputFormat>("--format", "How results are written.");

    public static Option<int> Seed() =>
        new("--seed") { Description = "Fixes every random choice.", HelpName = "N", DefaultValueFactory = _ => 0 };

    public static Option<bool> Fast() =>
        new("--fast") { Description = "Use the model's fast form: over twice as fast, and a little less accurate." };

    /// <summary>One of an enum's names, in lower case. Left out, it is the enum's first.</summary>
    public static Option<T> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        var names = Enum.GetNames<T>().Select(choice => choice.ToLowerInvariant()).ToArray();
        return new Option<T>(name)
        {
            Description = description,
            HelpName = string.Join('|', names),
            CustomParser = given =>
            {
                var text = given.Tokens[0].Value;
                if (names.Contains(text, StringComparer.OrdinalIgnoreCase))
                    return Enum.Parse<T>(text, ignoreCase: true);
                given.AddError($"{name} is \"{text}\". Use one of: {string.Join(", ", names)}.");
                return default;
            },
        };
    }

    /// <summary>A whole number from 1 to <paramref name="most"/>, or null when the option is left out.</summary>
    public static Option<int?> Count(string name, string description, int most) => ParsedOption.Of<int?>(
        name, "N", description, $"a whole number from 1 to {most}",
        text => int.TryParse(text, out var count) && count >= 1 && count <= most ? count : null);
}
