using HyperIqa.Data.Datasets;
using HyperIqa.Data.Datasets.Published;
using HyperIqa.Data.Tests.Tables;

namespace HyperIqa.Data.Tests.Datasets;

/// <summary>Small, made-up sets in the publishers' layouts.</summary>
public sealed class PublishedSetTests : IDisposable
{
    private const string KoniqScores = "image_name,c1,c_total,MOS,SD,MOS_zscore\n1.jpg,0,9,3.8,0.5,77.5\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Koniq_uses_the_z_score_and_the_smaller_images_beside_the_labels_folder()
    {
        folder.Write("koniq/scores/koniq10k_scores_and_distributions.csv", KoniqScores);
        Touch("koniq/1024x768/1.jpg", "koniq/koniq10k_512x384/512x384/1.jpg");

        Assert.Equal([Image("1.jpg", "koniq/koniq10k_512x384/512x384/1.jpg", 77.5)], Load("KonIQ-10k").Images);
    }

    [Fact]
    public void Koniq_has_its_official_split_and_never_mixes_sizes()
    {
        folder.Write(
            "koniq10k_distributions_sets.csv",
            "image_name,MOS,SD,set\n1.jpg,77.5,1,training\n2.jpg,60,1,validation\n3.jpg,50,1,test\n");
        Touch("512x384/3.jpg", "1024x768/1.jpg", "1024x768/2.jpg");

        Assert.Equal(
            [
                Image("1.jpg", "1024x768/1.jpg", 77.5) with { Subset = Subset.Train },
                Image("2.jpg", "1024x768/2.jpg", 60) with { Subset = Subset.Validation },
                Image("3.jpg", "1024x768/3.jpg", 50) with { Subset = Subset.Test },
            ],
            Load("koniq").Images);
    }

    [Theory]
    [InlineData("")]
    [InlineData("livec/ChallengeDB_release")]
    public void Live_Challenge_drops_its_seven_practice_images(string root)
    {
        WriteLiveChallenge("livec/ChallengeDB_release/Data", scores: 9);
        Touch("livec/ChallengeDB_release/Images/100.bmp", "livec/ChallengeDB_release/Images/7.JPG", "x/Images/7.JPG");

        Assert.Equal(
            [
                Image("100.bmp", "livec/ChallengeDB_release/Images/100.bmp", 7),
                Image("7.JPG", "livec/ChallengeDB_release/Images/7.JPG", 8),
            ],
            DatasetLoader.Load("livec", new() { DataRoot = folder[root] }).Images);
    }

    [Fact]
    public void Live_Challenge_needs_a_score_for_each_name()
    {
        WriteLiveChallenge("Data", scores: 8);

        Assert.Contains("8 scores for 9 names", Refusal("livec"));
    }

    [Fact]
    public void Bid_names_images_by_number()
    {
        File.Copy(Repository.Fixture("tables/grades.xls"), folder["BID/DatabaseGrades.xls"]);
        Touch("BID/ImageDatabase/DatabaseImage0003.JPG");

        Assert.Equal(
            [
                Image("DatabaseImage0001.JPG", "BID/ImageDatabase/DatabaseImage0001.JPG", 2.5),
                Image("DatabaseImage0003.JPG", "BID/ImageDatabase/DatabaseImage0003.JPG", 0.75),
                Image("DatabaseImage0110.JPG", "BID/ImageDatabase/DatabaseImage0110.JPG", 4.125),
            ],
            Load("bid").Images);
    }

    [Fact]
    public void Spaq_loads_without_its_images()
    {
        Save(
            "SPAQ/Annotations/MOS and Image attribute scores.xlsx",
            Xlsx.Of(("Sheet1", [["Image name", "MOS", "Brightness"], ["00001.jpg", 48.5, 40]])));

        Assert.Equal([Image("00001.jpg", "SPAQ/TestImage/00001.jpg", 48.5)], Load("spaq").Images);
    }

    [Fact]
    public void Biq2021_has_its_split_and_its_parts()
    {
        folder.Write("Train (Images and MOS).csv", "Image Name,MOS,,\nss03 (1).jpg,0.8,,\n,,,\n");
        folder.Write("Test (Images and MOS).csv", "Image Name,MOS\nss02 (5).jpg,0.25\n");
        Touch("Images/ss03 (1).jpg", "Images/ss02 (5).JPG");

        Assert.Equal(
            [
                Image("ss03 (1).jpg", "Images/ss03 (1).jpg", 0.8) with { Type = "ss03", Subset = Subset.Train },
                Image("ss02 (5).jpg", "Images/ss02 (5).JPG", 0.25) with { Type = "ss02", Subset = Subset.Test },
            ],
            Load("biq2021").Images);
    }

    [Theory]
    [InlineData("dmos_realigned.mat", "dmos_new", 0)]
    [InlineData("dmos.mat", "dmos", 1)]
    public void Live_maps_rows_to_folders_and_drops_the_originals(string file, string variable, int notes)
    {
        WriteLive(file, variable);
        var references = Enumerable.Range(0, 982).Select(row => $"r{row}.bmp");
        Save("refnames_all.mat", Mat.Of(Mat.Texts("refnames_all", references)));

        var live = Load("live");

        Assert.Equal((981, false, notes), (live.Images.Count, live.HigherIsBetter, live.Notes.Count));
        Assert.Equal(
            ["jp2k 0", "jpeg 227", "wn 460", "gblur 634", "fastfading 808"],
            live.Images.Where(each => each.Name == $"{each.Type}/img1.bmp").Select(each => $"{each.Type} {each.Mos}"));
        Assert.Equal(folder["refimgs/r981.bmp"], live.Images[^1].Reference);
    }

    [Fact]
    public void Lives_JPEG_folder_alone_is_a_set_whose_originals_are_its_references()
    {
        WriteLive("dmos_realigned.mat", "dmos_new");
        folder.Write("jpeg/info.txt", "hat.bmp img1.bmp 0.33\r\nhat.bmp img2.bmp 0\r\n\r\n");
        Touch("jpeg/img1.bmp", "jpeg/img2.bmp");

        var live = Load("live");

        Assert.Equal((232, 749), (live.Images.Count, live.Skipped));
        Assert.Equal(
            Distorted("jpeg/img1.bmp", "", 227, "jpeg/img2.bmp", "jpeg") with { Group = "hat.bmp" }, live.Images[0]);
        Assert.Contains("only 232 of the 981 rows", Assert.Single(live.Notes));
    }

    [Fact]
    public void A_label_file_given_by_path_is_read_as_its_set()
    {
        var labels = folder.Write(
            "labels/dmos.csv",
            "distorted_path,reference_path,dmos,dmos_realigned\n"
            + "wn/img1.bmp,refimgs/hat.bmp,0,0\nwn/img2.bmp,refimgs/hat.bmp,30,-2.5\n");
        Touch("images/wn/img2.bmp", "images/refimgs/hat.bmp");

        Assert.Equal(
            [Distorted("wn/img2.bmp", "images/", -2.5, "images/refimgs/hat.bmp", "wn")],
            DatasetLoader.Load(labels, new() { DataRoot = folder["images"] }).Images);
    }

    [Theory]
    [InlineData("csiq.DMOS.xlsx", "dst_imgs/awgn/", "dst_imgs/jpeg2000/")]
    [InlineData("csiq_label.txt", "dst_imgs_all/", "dst_imgs_all/")]
    public void Csiq_turns_its_labels_into_file_names(string labels, string noisy, string coded)
    {
        object?[][] rows =
        [
            [], [], [],
            [null, null, null, "image", "dst_idx", "dst_type", "dst_lev", "dmos_std", "dmos"],
            [null, null, null, 1600, 1, "noise", 1, 0.1, 0.25],
            [null, null, null, "lake", 3, "jpeg 2000", 5, 0.1, 1],
        ];
        Save(
            labels,
            labels == "csiq_label.txt"
                ? [.. "1600.AWGN.1.png 0.25\nlake.jpeg2000.5.png 1\n"u8]
                : Xlsx.Of(("all_by_distortion", [["other"]]), ("all_by_image", rows)));
        Touch($"{noisy}1600.AWGN.1.png", $"{coded}lake.JPEG2000.5.png", "src_imgs/lake.png");

        var csiq = Load("csiq");

        Assert.False(csiq.HigherIsBetter);
        Assert.Equal(
            [
                Distorted("1600.AWGN.1.png", noisy, 0.25, "src_imgs/1600.png", "awgn", 1),
                Distorted("lake.JPEG2000.5.png", coded, 1, "src_imgs/lake.png", "jpeg2000", 5)
                    with { Name = "lake.jpeg2000.5.png" },
            ],
            csiq.Images);
    }

    [Theory]
    [InlineData("koniq")]
    [InlineData("koniq/photos")]
    public void Images_are_found_in_a_folder_of_any_name_and_their_labels_beside_it(string root)
    {
        folder.Write("koniq/koniq10k_scores_and_distributions.csv", KoniqScores);
        Touch("koniq/photos/1.jpg");

        Assert.Equal(
            [Image("1.jpg", "koniq/photos/1.jpg", 77.5)],
            DatasetLoader.Load("koniq", new() { DataRoot = folder[root] }).Images);
    }

    [Fact]
    public void Of_two_folders_with_unusual_names_neither_is_guessed()
    {
        folder.Write("koniq10k_scores_and_distributions.csv", KoniqScores);
        Touch("blurred/1.jpg", "large/1.jpg");

        Assert.Contains("Choose with --data-root", Assert.Single(Load("koniq").Notes));
        Assert.False(File.Exists(Load("koniq").Images[0].Path));
        Assert.True(File.Exists(DatasetLoader.Load("koniq", new() { DataRoot = folder["large"] }).Images[0].Path));
    }

    [Fact]
    public void Csiqs_folders_of_distortions_need_no_folder_around_them()
    {
        folder.Write("csiq_label.txt", "1600.AWGN.1.png 0.25\n1600.BLUR.5.png 1\n");
        Touch("awgn/1600.AWGN.1.png", "blur/1600.BLUR.5.png", "originals/1600.png");

        Assert.Equal(
            [
                Distorted("1600.AWGN.1.png", "awgn/", 0.25, "originals/1600.png", "awgn", 1),
                Distorted("1600.BLUR.5.png", "blur/", 1, "originals/1600.png", "blur", 5),
            ],
            Load("csiq").Images);
    }

    [Fact]
    public void The_two_TID_sets_are_kept_apart()
    {
        folder.Write("TID2008/mos_with_names.txt", "5.5 I01_02_3.bmp\r\n");
        folder.Write("TID2013/mos_with_names.txt", "4.5 I01_02_3.bmp\r\n");
        Touch("TID2013/distorted_images/i01_02_3.BMP", "TID2013/reference_images/I01.BMP");

        Assert.Equal(
            [
                Distorted("i01_02_3.BMP", "TID2013/distorted_images/", 4.5, "TID2013/reference_images/I01.BMP", "02", 3)
                    with { Name = "I01_02_3.bmp" },
            ],
            Load("tid2013").Images);
        Assert.Equal([Image("I01_02_3.bmp", "TID2008/distorted_images/I01_02_3.bmp", 5.5)], Load("tid2008").Images
            .Select(image => new RatedImage(image.Name, image.Path, image.Mos)));
    }

    [Fact]
    public void Tid2013_does_not_pass_for_Tid2008()
    {
        folder.Write("mos_with_names.txt", "4.5 i01_24_5.bmp\n");

        Assert.Contains("The labels of tid2008 are not under", Refusal("tid2008"));
    }

    [Fact]
    public void In_Kadid_higher_is_better_and_another_dmos_file_is_not_taken_for_it()
    {
        folder.Write("dmos.csv", "path,dmos\na.jpg,1\n");
        folder.Write("kadid10k/dmos.csv", "dist_img,ref_img,dmos,var\nI81_25_04.png,I81.png,4.5,0.4\n");
        Touch("kadid10k/images/I81_25_04.png", "kadid10k/images/I81.png");

        var kadid = Load("kadid");

        Assert.True(kadid.HigherIsBetter);
        Assert.Equal(
            [Distorted("I81_25_04.png", "kadid10k/images/", 4.5, "kadid10k/images/I81.png", "25", 4)], kadid.Images);
    }

    [Fact]
    public void A_missing_set_is_described_with_its_publisher_and_layout() => Assert.All(PublishedSets.All, set =>
    {
        var message = Refusal(set.Name);
        Assert.Contains(set.Publisher, message);
        Assert.Contains(set.LabelFiles[0], message);
    });

    [Fact]
    public void Of_two_copies_the_one_under_the_sets_name_is_read_or_neither()
    {
        folder.Write("old/koniq10k_scores_and_distributions.csv", KoniqScores);
        folder.Write("new/koniq10k_scores_and_distributions.csv", KoniqScores);
        Assert.Contains("more than once", Refusal("koniq"));

        var labels = folder.Write("koniq/koniq10k_scores_and_distributions.csv", KoniqScores);
        Assert.Equal(labels, Load("koniq").Labels);
    }

    [Theory]
    [InlineData("2.jpg,0,9,3,0.5,", "line 3: the score is empty")]
    [InlineData("1.jpg,0,9,3,0.5,2", "line 3: \"1.jpg\" is listed twice")]
    [InlineData("2.jpg,0,9,3,0,5,2", "line 3: there are 7 cells")]
    public void A_bad_row_in_a_published_file_is_named_or_skipped(string row, string expected)
    {
        folder.Write("koniq10k_scores_and_distributions.csv", KoniqScores + row);

        Assert.Contains(expected, Refusal("koniq"));
        Assert.Equal(1, DatasetLoader.Load("koniq", new() { DataRoot = folder.Root, SkipBadRows = true }).Skipped);
    }

    [Fact]
    public void Flags_that_contradict_a_published_set_are_refused()
    {
        folder.Write("koniq10k_scores_and_distributions.csv", KoniqScores);

        Assert.Contains("higher is better", Refusal("koniq", new() { HigherIsBetter = false }));
        Assert.Contains("fixed columns", Refusal("koniq", new() { MosColumn = "MOS" }));
    }

    private void WriteLiveChallenge(string data, int scores)
    {
        string[] names = [.. Enumerable.Range(1, 7).Select(number => $"t{number}.bmp"), "100.bmp", "7.JPG"];
        var mos = Enumerable.Range(0, scores).Select(row => (double)row);
        Save($"{data}/AllImages_release.mat", Mat.Of(Mat.Compressed(Mat.Texts("AllImages_release", names))));
        Save($"{data}/AllMOS_release.mat", Mat.Of(Mat.Numbers("AllMOS_release", mos)));
    }

    /// <summary>Each row scores its own index, and jpeg/img2.bmp is the one original.</summary>
    private void WriteLive(string file, string variable)
    {
        var rows = Enumerable.Range(0, 982).Select(row => (double)row).ToList();
        Save(file, Mat.Of(Mat.Numbers(variable, rows), Mat.Numbers("orgs", rows.Select(row => row == 228 ? 1.0 : 0))));
    }

    private RatedImage Image(string name, string path, double mos) =>
        new(name, Path.GetFullPath(path, folder.Root), mos);

    private RatedImage Distorted(
        string name, string under, double mos, string reference, string type, int? level = null) =>
        Image(name, under + name, mos) with
        {
            Reference = Path.GetFullPath(reference, folder.Root),
            Group = Path.GetFileName(reference),
            Type = type,
            Level = level,
        };

    private void Touch(params string[] names) => Array.ForEach(names, name => folder.Write(name, name));

    private void Save(string name, byte[] bytes) => File.WriteAllBytes(folder[name], bytes);

    private Dataset Load(string name) => DatasetLoader.Load(name, new() { DataRoot = folder.Root });

    private string Refusal(string name, DatasetOptions? options = null) => Assert.Throws<BiqaException>(
        () => DatasetLoader.Load(name, (options ?? new()) with { DataRoot = folder.Root })).Message;
}
