using HyperIqa.Data.Datasets;

namespace HyperIqa.Data.Tests.Datasets;

public sealed class DatasetCheckTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Only_files_with_the_same_bytes_share_an_id()
    {
        var body = new string('x', 20_000);
        foreach (var (name, text) in new[] { ("a", "1" + body), ("b", "2" + body), ("c", "1" + body), ("d", "1") })
            folder.Write(name, text);

        var check = DatasetCheck.Run(Of("a", "b", "lost", "c", "d", "gone"));

        Assert.Equal("a b lost a d gone", Contents(check, "a b lost c d gone"));
        Assert.Equal(["a", "c"], Assert.Single(check.Identical).Select(image => image.Name));
        Assert.Equal(["lost", "gone"], check.Missing.Select(image => image.Name));
    }

    [Fact]
    public void A_link_counts_as_its_target_and_a_broken_one_as_missing()
    {
        File.CreateSymbolicLink(folder["link"], folder.Write("a", "1"));
        File.CreateSymbolicLink(folder["broken"], folder["nothing"]);

        var check = DatasetCheck.Run(Of("a", "link", "broken"));

        Assert.Equal("a a broken", Contents(check, "a link broken"));
        Assert.Equal("broken", Assert.Single(check.Missing).Name);
    }

    [Theory]
    [InlineData("a lost", "1 of 2 images is missing")]
    [InlineData("lost gone", "none of the 2 images is there")]
    [InlineData("a empty", "has 1 empty file")]
    public void Training_cannot_start_without_every_image(string names, string expected)
    {
        folder.Write("a", "1");
        folder.Write("empty", "");

        Assert.Contains(expected, Assert.Throws<BiqaException>(() => DatasetCheck.Require(Of(names.Split()))).Message);
    }

    private string Contents(DatasetCheck check, string names) =>
        string.Join(' ', names.Split().Select(name => Path.GetFileName(check.ContentOf(folder[name]))));

    private Dataset Of(params string[] names) =>
        new("mine", [.. names.Select(name => new RatedImage(name, folder[name], 1))], HigherIsBetter: true);
}
