namespace HyperIqa.Evaluation.Tests;

public class SplitsTests
{
    private static readonly string[] Names = [.. Enumerable.Range(0, 20).Select(number => $"{number}.jpg")];

    // Published figures rest on these splits. The values come from a separate implementation, in Python.
    [Theory]
    [InlineData(0, 1, new[] { 1, 9, 12, 18 })]
    [InlineData(0, 2, new[] { 2, 5, 16, 18 })]
    [InlineData(7, 1, new[] { 11, 12, 17, 19 })]
    public void A_split_is_the_same_on_every_platform_and_in_any_row_order(int seed, int split, int[] tested)
    {
        foreach (var names in new[] { Names, [.. Names.Reverse()] })
        {
            var isTest = Splits.Draw(names, seed, split);

            Assert.Equal(tested.Select(number => Names[number]).ToHashSet(), [.. names.Where((_, row) => isTest[row])]);
        }
    }

    [Fact]
    public void A_fifth_of_the_groups_is_tested_on_and_no_group_is_cut()
    {
        string[] groups = [.. Enumerable.Range(0, 29 * 4).Select(row => $"reference {row % 29}")];

        var sides = groups.Zip(Splits.Draw(groups, 0, 1)).Distinct().ToArray();

        Assert.Equal(29, sides.Length);
        Assert.Equal(6, sides.Count(side => side.Second));
    }

    [Fact]
    public void Ties_join_rows_through_other_rows_under_the_first_name()
    {
        string[] names = ["e", "d", "c", "b", "a"];
        string[][] ties = [["reference 1"], ["reference 2"], [], ["reference 2", "hash"], ["reference 1", "hash"]];

        Assert.Equal(["a", "a", "c", "a", "a"], Splits.Group(names, row => ties[row]));
    }

    [Fact]
    public void One_group_cannot_be_split() =>
        Assert.Throws<UndefinedStatisticException>(() => Splits.Draw(["a", "a", "a"], 0, 1));
}
