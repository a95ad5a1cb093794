using HyperIqa.Core.Experiments;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Files;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Core.Tests.Experiments;

public sealed class LeakTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_split_that_parts_a_group_or_copies_is_a_leak()
    {
        folder.Write("a.jpg", "same");
        folder.Write("d.jpg", "same");
        var dataset = Table(
            "path,mos,group,split\na.jpg,1,,train\nb.jpg,2,dog,train\nc.jpg,3,dog,test\nd.jpg,4,,test\n"
            + "e.jpg,5,cat,test\nf.jpg,5,,train\n");
        var groups = Leaks.Groups(dataset, DatasetCheck.Run(dataset));

        Assert.EndsWith(": (a.jpg, d.jpg), (b.jpg, c.jpg).", Leaks.AcrossSides(dataset, groups));
        Assert.Equal(["a.jpg", "b.jpg"], Leaks.InTraining(dataset, groups).Select(row => row.Name));
    }

    [Fact]
    public void Two_copies_of_a_reference_tie_their_images_except_in_splits_of_the_first_release()
    {
        folder.Write("one.png", "original");
        folder.Write("other.png", "original");
        var dataset = Table("path,mos,reference\na.jpg,1,one.png\nb.jpg,2,other.png\n");
        var check = DatasetCheck.Run(dataset);

        Assert.Equal(["a.jpg", "a.jpg"], Leaks.Groups(dataset, check).Values);
        Assert.Equal(["a.jpg", "b.jpg"], Leaks.GroupsOfFirstRelease(dataset, check).Values);
    }

    [Fact]
    public void A_model_knows_its_images_under_any_name_and_no_others_under_the_same()
    {
        var hashes = new FileHashes();
        var trainedOn = new Provenance(
            "ratings.csv", ImageHashes: ImageFingerprints.Of(hashes.Of(folder.Write("trained.jpg", "seen"))));
        folder.Write("renamed.jpg", "seen");
        folder.Write("new.jpg", "new");
        string? Warning(string rows) =>
            Leaks.InModel("m", trainedOn, Table("path,mos,reference\n" + rows), subset: null, hashes);

        Assert.Null(Warning("new.jpg,1,\n"));
        Assert.Contains("1 of these 2 images", Warning("new.jpg,1,\nrenamed.jpg,2,\n"));
        Assert.Contains("1 of these 1 images", Warning("new.jpg,1,renamed.jpg\n"));
    }

    [Fact]
    public void A_model_that_started_as_one_without_hashes_is_judged_by_that_ones_data_set_too()
    {
        var trainedOn = new Provenance("mine.csv", ImageHashes: "", Unhashed: new("livec"));

        Assert.Contains("trained on livec", Leaks.InModel("m", trainedOn, new("livec", [], true), null, new()));
        Assert.Null(Leaks.InModel("m", trainedOn, new("mine.csv", [], true), null, new()));
    }

    [Theory]
    [InlineData("livec", "all", "livec", true, true)]
    [InlineData("livec", "split 3", "livec", true, true)]
    [InlineData("livec", "train", "livec", false, true)]
    [InlineData("livec", "train", "livec", true, false)]
    [InlineData("biq2021, livec-holdout.csv", "train", "livec", false, true)]
    [InlineData("livec", "all", "live", false, false)]
    public void A_model_that_records_no_images_is_judged_by_its_data_sets_name(
        string trainedOn, string rows, string dataset, bool testRows, bool warns)
    {
        var tested = new Dataset(dataset, [], HigherIsBetter: true);

        var warning = Leaks.InModel("m", new(trainedOn, rows), tested, testRows ? Subset.Test : null, new());

        Assert.Equal(warns, warning is not null);
    }

    private Dataset Table(string text) => DatasetLoader.Load(folder.Write("ratings.csv", text), new());
}
