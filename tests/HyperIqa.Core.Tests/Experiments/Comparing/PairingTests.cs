using HyperIqa.Core.Experiments.Comparing;

namespace HyperIqa.Core.Tests.Experiments.Comparing;

public sealed class PairingTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void One_file_is_the_reference_of_every_image()
    {
        Touch("original.png", "out/a.jpg", "out/deep/b.webp", "c.png");

        var pairing = Pair("original.png", "out", "c.png");

        Assert.Equal(
            ["out/a.jpg original.png", "out/deep/b.webp original.png", "c.png original.png"], Lines(pairing));
        Assert.Empty(pairing.Warnings);
    }

    [Theory]
    [InlineData("cat.png", "cat.png")]
    [InlineData("cat.jpg", "cat.png")]
    [InlineData("q50/cat.jpg", "cat.png")]
    [InlineData("zoo/cat.jpg", "zoo/cat.png")]
    [InlineData("q50/zoo/cat.jpg", "zoo/cat.png")]
    [InlineData("twice.tif", "twice.tif")]
    [InlineData("v1.2.jpg", "v1.2.png")]
    [InlineData("cafe\u0301.jpg", "caf\u00e9.png")]
    public void Folders_pair_by_the_longest_end_of_the_name_whatever_the_extension(string image, string reference)
    {
        string[] originals =
            ["cat.png", "zoo/cat.png", "twice.png", "twice.tif", "v1.2.png", "v1.png", "caf\u00e9.png"];
        Touch([.. originals.Select(name => $"in/{name}"), $"out/{image}"]);

        Assert.Equal([$"out/{image} in/{reference}"], Lines(Pair("in", "out")));
        Assert.Equal([$"out/{image} in/{reference}"], Lines(Pair("in", $"out/{image}")));
    }

    [Theory]
    [InlineData("dog.jpg", "has no image of this name")]
    [InlineData("farm/1.png", "has no image of this name")]
    [InlineData("twice.jpg", "could be any of")]
    public void An_image_with_no_reference_or_two_is_an_error_and_not_a_guess(string image, string cause)
    {
        Touch("in/zoo/1.png", "in/twice.png", "in/twice.tif", $"out/{image}");

        var pair = Assert.Single(Pair("in", "out").Pairs);

        Assert.Null(pair.Reference);
        Assert.Contains(cause, pair.Error);
    }

    [Theory]
    [InlineData("cat_x4.png", "_x4", "cat.png")]
    [InlineData("run/zoo/cat_x4.jpg", "_x4", "zoo/cat.png")]
    [InlineData("cat.jpg", "_x4", "cat.png")]
    [InlineData("cat.png.webp", ".png", "cat.png")]
    [InlineData("0801x4.png", "x4", "0801.png")]
    public void A_suffix_is_left_off_the_name_of_an_image(string image, string suffix, string reference)
    {
        Touch("in/cat.png", "in/zoo/cat.png", "in/0801.png", $"out/{image}");

        Assert.Equal([$"out/{image} in/{reference}"], Lines(Pairing.Of(folder["in"], [folder["out"]], suffix)));
    }

    [Theory]
    [InlineData("cat_x4.png", "without its \"_x4\", pass that as --suffix")]
    [InlineData("cat-out_2.png", "without its \"-out_2\"")]
    [InlineData("cattle.png", "Add one, or rename this")]
    public void A_name_that_would_pair_without_its_end_suggests_the_suffix(string image, string remedy)
    {
        Touch("in/cat.png", $"out/{image}");

        Assert.Contains(remedy, Assert.Single(Pair("in", "out").Pairs).Error);
    }

    [Fact]
    public void References_that_a_folder_leaves_out_are_named()
    {
        Touch("in/cat.png", "in/dog.png", "out/cat.jpg");

        Assert.EndsWith("dog.png.", Assert.Single(Pair("in", "out").Warnings));
        Assert.Empty(Pair("in", "out/cat.jpg").Warnings);
    }

    [Fact]
    public void Files_that_are_not_images_are_counted()
    {
        Touch("cat.png", "out/cat.jpg", "out/notes.txt");

        Assert.StartsWith("passed over 1 file:", Assert.Single(Pair("cat.png", "out").Warnings));
    }

    [Theory]
    [InlineData("missing.png", "in", "no such file or folder")]
    [InlineData("empty", "in", "no reference images")]
    [InlineData("in", "empty", "there are no images")]
    public void Nothing_to_compare_is_an_error(string reference, string images, string cause)
    {
        Touch("in/cat.png", "empty/notes.txt");

        Assert.Contains(cause, Assert.Throws<BiqaException>(() => Pair(reference, images)).Message);
    }

    private void Touch(params string[] names) => Array.ForEach(names, name => folder.Write(name, "text"));

    private Pairing Pair(string reference, params string[] images) =>
        Pairing.Of(folder[reference], [.. images.Select(image => folder[image])]);

    private IEnumerable<string> Lines(Pairing pairing) =>
        pairing.Pairs.Select(pair => $"{Relative(pair.Path)} {Relative(pair.Reference!)}");

    private string Relative(string path) => Path.GetRelativePath(folder.Root, path).Replace('\\', '/');
}
