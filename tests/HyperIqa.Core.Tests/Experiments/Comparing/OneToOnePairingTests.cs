using HyperIqa.Core.Experiments.Comparing;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Tests.Experiments.Comparing;

public class OneToOnePairingTests
{
    [Theory]
    [InlineData("cat.png dog.png", "dog.webp cat.jpg", "cat.png=cat.jpg dog.png=dog.webp")]
    [InlineData("cat.png", "zoo/cat.png", "cat.png=zoo/cat.png")]
    [InlineData("zoo/cat.png", "cat.png", "zoo/cat.png=cat.png")]
    [InlineData("cat.png", "zoo/cat.png cat.png", "cat.png=cat.png")]
    [InlineData("cat.png", "cat.webp cat.png", "cat.png=cat.png")]
    [InlineData("cat.png cat.jpg", "cat.webp cat.png", "cat.png=cat.png cat.jpg=cat.webp")]
    [InlineData("cat.png zoo/cat.png", "q/zoo/cat.png zoo/cat.png", "zoo/cat.png=zoo/cat.png")]
    [InlineData("cat.png", "q50/cat.jpg q90/cat.jpg", "")]
    [InlineData("zoo/1.png", "farm/1.png", "")]
    [InlineData("cat_a.png dog.png", "cat_b.png dog_b.png", "cat_a.png=cat_b.png dog.png=dog_b.png")]
    public void Names_pair_only_where_there_is_no_doubt(string old, string @new, string expected)
    {
        var (before, after) = (old.Split(' '), @new.Split(' '));

        var pairs = Pair(before, after, "_a", "_b").Pairs.Select(pair => $"{before[pair.Old]}={after[pair.New]}");

        Assert.Equal(expected, string.Join(' ', pairs));
    }

    [Fact]
    public void Each_image_without_a_partner_says_why()
    {
        var pairing = Pair(["cat.png", "dog.png"], ["a/cat.jpg", "b/cat.jpg", "dog_x4.png"]);

        Assert.Collection(
            pairing.UnpairedOld.Concat(pairing.UnpairedNew).Select(image => image.Error),
            cat => Assert.StartsWith("it could go with any of a/cat.jpg, b/cat.jpg", cat),
            dog => Assert.StartsWith("no new image has this name. Add one", dog),
            first => Assert.StartsWith("another image goes with cat.png too", first),
            second => Assert.StartsWith("another image goes with cat.png too", second),
            upscaled => Assert.Contains("without its \"_x4\"", upscaled));
    }

    [Fact]
    public void Every_image_is_paired_once_or_named_whichever_side_it_is_on()
    {
        var random = SeededRandom.For(0, "names");
        string Pick(params string[] parts) => parts[random.Next(parts.Length)];
        string Name() => Pick("", "", "a/", "b/", "a/b/") + Pick("x", "y", "x_2") + Pick(".png", ".jpg");
        string[] Names() => [.. Enumerable.Range(0, 1 + random.Next(8)).Select(_ => Name()).Distinct()];
        for (var trial = 0; trial < 500; trial++)
        {
            var (old, @new) = (Names(), Names());

            var pairing = Pair(old, @new, "_2");

            var named = pairing.UnpairedOld.Select(image => image.Path);
            Assert.Equal(old.Order(), pairing.Pairs.Select(pair => old[pair.Old]).Concat(named).Order());
            named = pairing.UnpairedNew.Select(image => image.Path);
            Assert.Equal(@new.Order(), pairing.Pairs.Select(pair => @new[pair.New]).Concat(named).Order());
            Assert.Equal(pairing.Pairs, Pair(@new, old, "_2").Pairs.Select(pair => (pair.New, pair.Old)).Order());
        }
    }

    private static OneToOnePairing Pair(string[] old, string[] @new, params string[] suffixes) => new(
        [.. old.Select(name => new ImageInput(name, name))], [.. @new.Select(name => new ImageInput(name, name))],
        suffixes);
}
