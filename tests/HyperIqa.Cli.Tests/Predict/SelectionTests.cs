using HyperIqa.Cli.Options;
using HyperIqa.Cli.Predict;
using HyperIqa.Data.Images;

namespace HyperIqa.Cli.Tests.Predict;

/// <summary>Which of the images that were found a run takes, and what their maps are called.</summary>
public class SelectionTests
{
    [Theory]
    [InlineData("icons", true)]
    [InlineData("icons/", true)]
    [InlineData("*.png", true)]
    [InlineData("icons/**", true)]
    [InlineData("**/icons/*/a.???", true)]
    [InlineData(@"site\icons", true)]
    [InlineData("./site", true)]
    [InlineData("/site/icons", true)]
    [InlineData("./icons", false)]
    [InlineData("icon", false)]
    [InlineData("site/*.png", false)]
    [InlineData("bin", false)]
    public void An_exclusion_starts_at_any_folder_below_the_current_one(string pattern, bool matches)
    {
        string[] spellings = ["site/icons/16/a.png", "./site/icons/16/a.png", Path.GetFullPath("site/icons/16/a.png")];
        Assert.All(spellings, path => Assert.Equal(matches, new Exclusions([pattern]).Match(path)));
    }

    [Theory]
    [InlineData("tmp", "../tmp/x/photos", "a.png", false)]
    [InlineData("tmp/**", "tmp/photos", "a.png", false)]
    [InlineData(".*", "", "../a.png", false)]
    [InlineData("tmp", "../tmp/x/photos", "tmp/a.png", true)]
    [InlineData("icons", "site/icons", "a.png", true)]
    [InlineData("web/site/icons", "web/site", "icons/a.png", true)]
    [InlineData("./web", "web/site", "a.png", true)]
    [InlineData("e\u0301te\u0301", "", "été/a.png", true)]
    public void An_exclusion_does_not_match_a_folder_above_the_input(
        string pattern, string input, string name, bool matches) =>
        Assert.Equal(matches, new Exclusions([pattern]).Match(Path.Join(input, name), input));

    [Fact]
    public void Shards_are_disjoint_even_and_complete()
    {
        var shares = Enumerable.Range(1, 3).Select(i => Shard.Parse($"{i}/3")!.Take(Enumerable.Range(0, 10)).ToList());
        Assert.Equal([4, 3, 3], shares.Select(share => share.Count));
        Assert.Equal(Enumerable.Range(0, 10), shares.SelectMany(share => share).Order());
        Assert.All("0/3 4/3 1 1/0 -1/2 a/b 1/2/3".Split(' '), text => Assert.Null(Shard.Parse(text)));
    }

    [Fact]
    public void Maps_stay_inside_their_folder_and_never_share_a_name()
    {
        var maps = new MapFolder("maps");
        string[] names = ["a.jpg", "A.JPG", "a.jpg", "a.jpg.2", "../../up.jpg", new string('é', 125) + ".jpg"];
        Assert.Equal(
            ["a.jpg", "A.JPG.2", "a.jpg.3", "a.jpg.2.2", "up.jpg", new string('é', 50)],
            names.Select(name => maps.PathFor(new ImageInput(name, name))["maps/".Length..^".map.jpg".Length]));
    }
}
