using System.Globalization;
using System.Text.Json.Nodes;
using HyperIqa.Core.Synthesis;
using HyperIqa.Data.Datasets;

namespace HyperIqa.Core.Experiments;

/// <summary>Adds the D-, L- and P-tests to a test on a synthesised set.</summary>
internal static class ExplorationTest
{
    /// <summary>The agents' view of the data set's images; null unless biqa synth made it.</summary>
    public static IReadOnlyList<SynthImage>? ImagesOf(Dataset dataset) =>
        dataset.Labels is { } labels && SynthFolder.At(labels) is not null ? SynthTables.ReadImages(labels) : null;

    public static TestSet AddTo(TestSet test, IReadOnlyList<SynthImage>? set)
    {
        if (set is null)
            return test;
        var sign = test.HigherScoreIsBetter ? 1 : -1;
        var scores = test.Images.ToDictionary(image => image.Name, image => sign * image.Score);
        return test with { Exploration = ExplorationFigures.Of(set, scores, test.Seed) };
    }

    public static JsonObject ToJson(this ExplorationFigures figures)
    {
        var json = new JsonObject
        {
            ["d_test"] = figures.DTest,
            ["l_test"] = figures.LTest,
            ["p_test"] = figures.PTest,
            ["l_test_lists"] = figures.Lists,
            ["p_test_pairs"] = figures.Pairs,
        };
        foreach (var (type, figure) in figures.LTestByType ?? new Dictionary<string, double>())
            json[$"l_test_{type.Replace('-', '_')}"] = figure;
        return json;
    }

    public static string Describe(this ExplorationFigures figures)
    {
        return $"D-test {Show(figures.DTest)}, L-test {Show(figures.LTest)}, P-test {Show(figures.PTest)}. "
            + $"Where this page says MOS, {SynthFolder.ModelLabelled}";

        static string Show(double? figure) => figure?.ToString("0.000", CultureInfo.InvariantCulture) ?? "none";
    }
}
