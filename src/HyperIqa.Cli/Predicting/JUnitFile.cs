using System.Globalization;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using HyperIqa.Cli.Output;
using HyperIqa.Data.Files;

namespace HyperIqa.Cli.Predicting;

/// <summary>
/// The rows as JUnit XML: a test for each image, a failure under the gate, an error where unreadable.
/// </summary>
internal static class JUnitFile
{
    private const string Suite = "biqa";

    public static void Write(string path, IReadOnlyList<Prediction> rows, QualityGate? gate)
    {
        XAttribute[] totals =
        [
            new("name", Suite),
            new("tests", rows.Count),
            new("failures", rows.Count(row => gate?.Fault(row) is not null)),
            new("errors", rows.Count(row => row.Error is not null)),
        ];
        var suite = new XElement("testsuite", totals, rows.Select(row => TestCase(row, gate)));
        AtomicFile.Write(path, stream =>
        {
            var settings = new XmlWriterSettings { Indent = true, Encoding = new UTF8Encoding(false) };
            using var writer = XmlWriter.Create(stream, settings);
            new XElement("testsuites", totals, suite).Save(writer);
        });
    }

    private static XElement TestCase(Prediction row, QualityGate? gate)
    {
        XElement? Verdict(string kind, string? cause) =>
            cause is null ? null : new(kind, new XAttribute("message", Text(cause)), Text($"{row.Path}: {cause}"));

        return new XElement(
            "testcase",
            new XAttribute("classname", Suite),
            new XAttribute("name", Text(row.Path)),
            Verdict("error", row.Error),
            Verdict("failure", gate?.Fault(row)),
            row.Score is null ? null : new XElement("system-out", FormattableString.Invariant($"score {row.Score}")));
    }

    // XML cannot hold control characters, U+FFFE, U+FFFF or half a surrogate pair, even escaped.
    private static string Text(string text) => string.Concat(Messages.Printable(text).EnumerateRunes().Select(rune =>
        rune.Value is 0xFFFE or 0xFFFF
            ? "\\u" + rune.Value.ToString("x4", CultureInfo.InvariantCulture)
            : rune.ToString()));
}
