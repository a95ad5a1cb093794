using System.Globalization;
using System.Text;
using Tomlyn;
using Tomlyn.Model;
using Tomlyn.Parsing;

namespace HyperIqa.Core.Recipes;

/// <summary>A recipe's value: a string, a bool, a long or a double, unless the user wrote something else.</summary>
/// <param name="Key">With its section, as in <c>crops.epochs</c>.</param>
/// <param name="Origin">The file or the flag that set it.</param>
internal sealed record Setting(string Key, object Value, string Origin);

/// <summary>Settings to and from TOML.</summary>
internal static class RecipeText
{
    private const int MaxBytes = 64 << 10;

    public static List<Setting> ReadFile(string path)
    {
        using var file = File.OpenRead(path);
        var bytes = new byte[MaxBytes + 1];
        var length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        if (length > MaxBytes)
            throw new BiqaException($"{path}: this is over the limit of 64 KiB for a recipe. Check the path.");
        try
        {
            using var reader = new StreamReader(
                new MemoryStream(bytes, 0, length), new UTF8Encoding(false, throwOnInvalidBytes: true));
            return Parse(reader.ReadToEnd(), path) is [_, ..] settings
                ? settings
                : throw new BiqaException($"{path}: this recipe sets nothing. Add a setting, or pass --recipe quick.");
        }
        catch (DecoderFallbackException error)
        {
            throw new BiqaException($"{path}: this is not UTF-8 text. Save the recipe as UTF-8.", error);
        }
    }

    public static List<Setting> Parse(string text, string origin)
    {
        try
        {
            // The serialiser alone lets a key be set twice.
            SyntaxParser.ParseStrict(text);
            return [.. Flatten(TomlSerializer.Deserialize<TomlTable>(text) ?? [], "", origin)];
        }
        catch (TomlException error)
        {
            var place = error.Line is { } line ? $"{origin}, line {line}" : origin;
            var message = error.Diagnostics.FirstOrDefault()?.Message ?? error.Message;
            var cause = message.Split('\n')[0].Trim().TrimEnd('.');
            throw new BiqaException(
                $"{place}: this is not TOML: {cause}. Write each setting once, as key = value, with text in quotes.",
                error);
        }
    }

    public static string Write(IEnumerable<Setting> settings) => string.Join('\n', settings
        .GroupBy(setting => setting.Key[..(setting.Key.IndexOf('.', StringComparison.Ordinal) + 1)])
        .Select(section => (section.Key == "" ? "" : $"[{section.Key[..^1]}]\n")
            + string.Concat(
                section.Select(setting => $"{setting.Key[section.Key.Length..]} = {Format(setting.Value)}\n"))));

    public static string Format(object value) => value switch
    {
        string text => $"\"{string.Concat(text.Select(Escape))}\"",
        bool flag => flag ? "true" : "false",
        long whole => whole.ToString(CultureInfo.InvariantCulture),
        double number when number == Math.Floor(number) && Math.Abs(number) < 1e15 =>
            number.ToString("0.0", CultureInfo.InvariantCulture),
        double number => number.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e'),
        _ => "a list or a date",
    };

    private static string Escape(char character) =>
        character is '"' or '\\'
            ? $"\\{character}"
            : char.IsControl(character) ? $"\\u{(int)character:x4}" : $"{character}";

    private static IEnumerable<Setting> Flatten(TomlTable table, string prefix, string origin) =>
        table.SelectMany(pair => pair.Value is TomlTable section
            ? Flatten(section, $"{prefix}{pair.Key}.", origin)
            : [new Setting(prefix + pair.Key, pair.Value, origin)]);
}
