using System.Net;

namespace HyperIqa.Cli.Output;

internal static class Html
{
    /// <summary>Text that stays text, between tags and inside quoted attributes.</summary>
    public static string Escape(string text) => WebUtility.HtmlEncode(Messages.Printable(text));
}
