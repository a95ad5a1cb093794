using HyperIqa.Data.Inputs;

namespace HyperIqa.Data.Tests.Inputs;

public sealed class ImageFinderTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly ImageFinder finder = new(isOwnOutput: _ => false);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_folder_gives_its_images_at_any_depth_in_the_order_of_their_paths()
    {
        string[] ordered = ["B.PNG", "a-1.jpg", "a.jpg", "a/z/deep.webp", "a0.jpg", "é.heic"];
        Make([.. Enumerable.Reverse(ordered)]);
        Assert.Equal(ordered, Names(folder.Root));
    }

    [Fact]
    public void A_folder_passes_over_what_is_hidden_or_no_image_but_knows_an_image_without_an_ending()
    {
        Make("notes.txt", "._a.jpg", ".git/objects/b.png", "broken.jpg");
        File.Copy(Repository.Sample("rocket.jpg"), folder["download"]);
        Assert.Equal(["broken.jpg", "download"], Names(folder.Root));
        Assert.Equal(3, finder.Filter.PassedOver);
        Assert.Equal(["notes.txt"], Names(folder["notes.txt"]));
    }

    [Fact]
    public void Thumbnails_recycle_bins_maps_and_camera_raws_are_passed_over_and_counted_apart()
    {
        Make("a.jpg", "world.map.jpg", "@eaDir/a.jpg/thumb.jpg", "x/#recycle/old.jpg", "b.NEF", "c.cr3");
        Make("maps/a.jpg.map.jpg", "maps/a.jpg.2.map.jpg", "maps/a.png.map.error.jpg");
        Assert.Equal(["a.jpg", "world.map.jpg"], Names(folder.Root));
        Assert.Equal((2, 2, 3), (finder.Filter.PassedOver, finder.Filter.CameraRaws, finder.Filter.OwnPictures));
        Assert.Equal(["a.jpg", "world.map.jpg"], Names(Path.Join(folder.Root, "**/*.jpg")));
        Assert.Equal(["old.jpg"], Names(folder["x/#recycle"]));
    }

    [Theory]
    [InlineData("*.jpg", "[1].jpg a.jpg")]
    [InlineData("?.*", "a.jpg b.png")]
    [InlineData("[1].*", "[1].jpg")]
    [InlineData("*/*.jpg", "x/c.jpg")]
    [InlineData("**/*.jpg", "[1].jpg a.jpg x/c.jpg x/y/d.jpg")]
    [InlineData("**/**/d.jpg", "x/y/d.jpg")]
    [InlineData("x*", "x/c.jpg x/y/d.jpg")]
    [InlineData("x/**", "c.jpg y/d.jpg")]
    public void A_pattern_is_expanded_without_a_shell(string pattern, string expected)
    {
        Make("a.jpg", "b.png", "c.txt", "[1].jpg", ".e.jpg", "x/c.jpg", "x/y/d.jpg");
        Assert.Equal(expected.Split(' '), Names(Path.Join(folder.Root, pattern)));
    }

    [Fact]
    public void A_pattern_that_matches_nothing_is_an_error_row() =>
        Assert.Contains("no image matches", Assert.Single(finder.Find(Path.Join(folder.Root, "*.jpg"))).Error);

    [UnixFact]
    public void Links_that_loop_or_repeat_add_nothing_and_a_link_elsewhere_is_followed_once()
    {
        Make("in/z/a.jpg", "out/b.jpg", "neighbour.jpg");
        (string Link, string Target)[] links =
            [("in/z/up", ".."), ("in/parent", ".."), ("in/alias", "z"), ("in/far", "../out"), ("in/far2", "../out"),
                ("out/back", "../in"), ("out/here", "."), ("in/self", "self")];
        foreach (var (link, target) in links)
            File.CreateSymbolicLink(folder[link], target);
        Assert.Equal(["far/b.jpg", "z/a.jpg"], Names(folder["in"]));
        Assert.Equal(["z/a.jpg"], Names(folder["in"] + "/**/*.jpg"));
    }

    private void Make(params string[] names) => Array.ForEach(names, name => folder.Write(name, "text"));

    private IEnumerable<string> Names(string path) => finder.Find(path).Select(image => image.Name.Replace('\\', '/'));
}
