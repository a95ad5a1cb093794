using System.Globalization;
using System.Text;

namespace HyperIqa.Cli.Output;

/// <summary>Lines for the person at the terminal. They go to standard error, and never hold a control code.</summary>
internal static class Messages
{
    public static Verbosity Verbosity { get; set; } = Verbosity.Normal;

    /// <param name="cause">Goes into the log alone.</param>
    public static void Error(string text, Exception? cause) => Write("", $"error: {text}", cause);

    public static void Error(string text) => Note($"error: {text}");

    public static void Warning(string text) => Note($"warning: {text}");

    public static void Note(string text) => Write("", text);

    /// <param name="label">Goes before the text.</param>
    /// <param name="text">A first word of "error:", "fail:" or "warning:" says how much it matters.</param>
    public static void Write(string label, string text, Exception? cause = null)
    {
        var shownFrom = text.Split(' ', 2)[0] switch
        {
            "error:" or "fail:" => Verbosity.Quiet,
            "warning:" => Verbosity.Minimal,
            _ => Verbosity.Normal,
        };
        if (Verbosity >= shownFrom)
            Console.Error.WriteLine(Printable(label + text));
        Log.Message(shownFrom, label + text, cause);
    }

    /// <summary>Spells out the characters with which a file name could move the cursor or turn text round.</summary>
    public static string Printable(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            return text;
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
