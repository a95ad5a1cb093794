using System.Globalization;

namespace HyperIqa.Evaluation.Tests;

/// <summary>The tables under fixtures/statistics, whose expected values come from SciPy.</summary>
internal static class StatisticsFixture
{
    public static (double[] Scores, double[] Mos) Columns(string name)
    {
        var rows = Rows(name).ToArray();
        return ([.. rows.Select(row => row.Numbers[0])], [.. rows.Select(row => row.Numbers[1])]);
    }

    public static Agreement Expected(string name)
    {
        var row = Rows("expected").Single(row => row.Name == name).Numbers;
        return new Agreement((int)row[0], srcc: row[1], krcc: row[2], plcc: row[4], plccRaw: row[3], rmse: row[5]);
    }

    private static IEnumerable<(string Name, double[] Numbers)> Rows(string name) =>
        File.ReadLines(Repository.Fixture($"statistics/{name}.csv")).Skip(1)
            .Select(line => line.Split(','))
            .Select(cells => (cells[0], Array.ConvertAll(cells[1..], Number)));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
