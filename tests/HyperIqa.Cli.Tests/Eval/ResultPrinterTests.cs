using HyperIqa.Cli.Eval;
using HyperIqa.Cli.Output;
using HyperIqa.Core.Experiments;

namespace HyperIqa.Cli.Tests.Eval;

public class ResultPrinterTests
{
    [Fact]
    public void Splits_give_medians_with_a_row_for_each_split()
    {
        var result = Result.Over([Rated.Test(0, split: 1), Rated.Test(90, split: 2), Rated.Test(20, split: 3)]);
        using var csv = new StringWriter { NewLine = "\n" };

        ResultPrinter.Print(csv, ResultFormat.Csv, result, comparison: null);

        var rows = csv.ToString().TrimEnd().Split('\n').Select(line => line.Split(',')).ToList();
        Assert.Equal(["part", "median", "split 1", "split 2", "split 3"], rows.Select(row => row[0]));
        Assert.Equal(("srcc", rows[4][2]), (rows[0][2], rows[1][2]));
        Assert.Equal(3, result.Test.Split);
        Assert.Equal(result.Splits[1].All.Agreement.Srcc, (double)result.ToJson()["srcc_min"]!);
    }

    [Fact]
    public void Medians_have_their_spread_in_LaTeX()
    {
        var result = Result.Over([Rated.Test(0, split: 1), Rated.Test(90, split: 2), Rated.Test(20, split: 3)]);
        using var latex = new StringWriter();

        ResultPrinter.Print(latex, ResultFormat.Latex, result, Comparison.Of(result, result, "itself"));

        Assert.Contains("{median of 3 splits}", latex.ToString());
        Assert.Contains(
            $@"This run & ${result.All.Agreement.Srcc:0.000} \pm {result.All.SrccSpread!.Deviation:0.000}$",
            latex.ToString());
        Assert.Contains("ratings.csv & This run & undecided & $0.000", latex.ToString());
    }
}
