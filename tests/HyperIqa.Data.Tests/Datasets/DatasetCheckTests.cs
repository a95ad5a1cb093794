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

        Assert.Equal([0, 1, 2, 0, 4, 5], check.ContentIds);
        Assert.Equal(["a", "c"], Assert.Single(check.Identical).Select(image => image.Name));
        Assert.Equal(["lost", "gone"], check.Missing.Select(image => image.Name));
    }

    [Fact]
    public void A_link_counts_as_its_target_and_a_broken_one_as_missing()
    {
        File.CreateSymbolicLink(folder["link"], folder.Write("a", "1"));
        File.CreateSymbolicLink(folder["broken"], folder["nothing"]);

        var check = DatasetCheck.Run(Of("a", "link", "broken"));

        Assert.Equal([0, 0, 2], check.ContentIds);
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

    [Fact]
    public void A_split_that_parts_a_group_or_copies_is_a_leak()
    {
        folder.Write("a.jpg", "same");
        folder.Write("d.jpg", "same");
        var table = folder.Write(
            "labels.csv",
            "path,mos,group,split\na.jpg,1,dog,train\nb.jpg,2,dog,test\nc.jpg,3,cat,test\nd.jpg,4,cat,test\n");

        Assert.Equal(["dog", "a.jpg, d.jpg"], DatasetCheck.Run(DatasetLoader.Load(table, new())).Leaks);
    }

    private Dataset Of(params string[] names) =>
        new("mine", [.. names.Select(name => new RatedImage(name, folder[name], 1))], HigherIsBetter: true);
}
