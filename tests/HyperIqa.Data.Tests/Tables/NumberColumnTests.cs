using System.Globalization;
using CsCheck;
using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Tests.Tables;

public class NumberColumnTests
{
    [Theory]
    [InlineData("3.5", "", ',', 3.5)]
    [InlineData("3,5", "", '\t', 3.5)]
    [InlineData("−1,25E+01", "", ';', -12.5)]
    [InlineData("1.234", "", ',', 1.234)]
    [InlineData("1,234", "", ';', 1.234)]
    [InlineData("1,234", "2,5", '\t', 1.234)]
    [InlineData("0,234", "", ',', 0.234)]
    [InlineData("1,234.5", "", ',', 1234.5)]
    [InlineData("1.234,5", "", ';', 1234.5)]
    [InlineData("1\u202F234,5", "", ';', 1234.5)]
    public void Reads_numbers_as_people_write_them(string text, string neighbour, char separator, double expected)
    {
        Assert.Null(new NumberColumn([new(text), new(neighbour)], separator).Read(new(text), out var value));
        Assert.Equal(expected, value);
    }

    [Theory]
    [InlineData("1,234", "", ',', "could be 1.2340 or 1234")]
    [InlineData("1,234", "2.5", ';', "could be 1.2340 or 1234")]
    [InlineData("1.234", "2,5", ';', "could be 1.2340 or 1234")]
    [InlineData("NaN", "", ',', "is not a number")]
    [InlineData("1e999", "", ',', "is not a number")]
    [InlineData("1e30", "", ',', "beyond the limit")]
    [InlineData("3.5.1", "", ',', "is not a number")]
    [InlineData("85%", "", ',', "is not a number")]
    [InlineData("", "", ',', "is empty")]
    public void Refuses_what_is_doubtful(string text, string neighbour, char separator, string expected) =>
        Assert.Contains(expected, new NumberColumn([new(text), new(neighbour)], separator).Read(new(text), out _));

    [Fact]
    public void Any_column_reads_back_exactly_with_either_decimal_mark()
    {
        var columns = Gen.Select(Gen.Double[-5000, 5000], Gen.Int[0, 6], Math.Round).Array[1, 8];
        var random = new PCG(1, 5);
        for (var round = 0; round < 300; round++)
        {
            var values = columns.Generate(random, null, out _);
            foreach (var (mark, separator) in new[] { ('.', ','), (',', ';') })
            {
                var cells = values.Select(value => value.ToString(CultureInfo.InvariantCulture).Replace('.', mark))
                    .Select(Cell.FromText)
                    .ToList();
                var column = new NumberColumn(cells, separator);
                Assert.Equal(values, cells.Select(cell => column.Read(cell, out var read) is null ? read : double.NaN));
            }
        }
    }
}
