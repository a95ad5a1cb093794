using System.Globalization;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using HyperIqa.Cli.Output;
using HyperIqa.Cli.Output.Pages;
using HyperIqa.Cli.Output.Scores;
using HyperIqa.Data.Files;

namespace HyperIqa.Cli.Predict;

/// <summary>
/// The rows as JUnit XML: a test for each image, a failure under the gate, an error where unreadable.
/// </summary>
internal static class JUnitFile
{
    private const string Suite = "biqa";

    public static OutputPath At(string? path) => new("--junit", path, "xml", $"<testsuites name=\"{Suite}\"");

    /// <param name="gateError">Why the gate could not do its check. It becomes a test with an error.</param>
    public static void Write(string path, IReadOnlyList<Verdict> verdicts, string? gateError = null)
    {
        if (gateError is not null)
            verdicts = [new Verdict(new Prediction("the gate", null, gateError)), .. verdicts];
        XAttribute[] totals =
        [
            new("name", Suite),
            new("tests", verdicts.Count),
            new("failures", verdicts.Count(verdict => verdict.Fails)),
            new("errors", verdicts.Count(verdict => verdict.Row.Error is not null)),
        ];
        var suite = new XElement("testsuite", totals, verdicts.Select(TestCase));
        AtomicFile.Write(path, stream =>
        {
            var settings = new XmlWriterSettings { Indent = true, Encoding = new UTF8Encoding(false) };
            using var writer = XmlWriter.Create(stream, settings);
            new XElement("testsuites", totals, suite).Save(writer);
        });
    }

    private static XElement TestCase(Verdict verdict)
    {
        var row = verdict.Row;
        XElement? Outcome(string kind, string? cause) =>
            cause is null ? null : new(kind, new XAttribute("message", Text(cause)), Text($"{row.Path}: {cause}"));

        return new XElement(
            "testcase",
            new XAttribute("classname", Suite),
            new XAttribute("name", Text(row.Path)),
            Outcome("error", row.Error),
            Outcome("failure", verdict.Failure),
            row.Score is null ? null : new XElement("system-out", Text(Facts(verdict))));
    }

    private static string Facts(Verdict verdict) =>
        FormattableString.Invariant($"score {verdict.Row.Score}")
        + (verdict.BaselineScore is { } before ? FormattableString.Invariant($"; baseline {before}") : "")
        + (verdict.IsExcused ? "; failed in the baseline too, and is no worse" : "")
        + (verdict.Row.Faults.Count > 0 ? $"; faults: {string.Join(", ", verdict.Row.Faults)}" : "");

    // XML cannot hold control characters, U+FFFE, U+FFFF or half a surrogate pair, even escaped.
    private static string Text(string text) => string.Concat(Messages.Printable(text).EnumerateRunes().Select(rune =>
        rune.Value is 0xFFFE or 0xFFFF
            ? "\\u" + rune.Value.ToString("x4", CultureInfo.InvariantCulture)
            : rune.ToString()));
}
