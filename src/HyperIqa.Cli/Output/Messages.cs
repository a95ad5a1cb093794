using System.Globalization;
using System.Text;

namespace HyperIqa.Cli.Output;

/// <summary>Lines for the person at the terminal. They go to standard error, and never hold a control code.</summary>
internal static class Messages
{
    public static void Error(string text) => Note($"error: {text}");

    public static void Warning(string text) => Note($"warning: {text}");

    public static void Note(string text) => Console.Error.WriteLine(Printable(text));

    /// <summary>Spells out the characters with which a file name could move the cursor or turn text round.</summary>
    public static string Printable(string text)
    {
        var result = new StringBuilder(text.Length);
        foreach (var character in text)
        {
            _ = character switch
            {
                '\n' => result.Append("\\n"),
                '\r' => result.Append("\\r"),
                '\t' => result.Append("\\t"),
                < ' ' or (>= '\u007f' and <= '\u009f')
                    or (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069') =>
                    result.Append(CultureInfo.InvariantCulture, $"\\u{(int)character:x4}"),
                _ => result.Append(character),
            };
        }
        return result.ToString();
    }
}
