using System.Text;
using System.Text.Json;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Tests.Tables;

namespace HyperIqa.Data.Tests.Datasets;

public sealed class UserTableTests : IDisposable
{
    private const string Clean = "path,mos\nphotos/a.jpg,3.5\nphotos/café.png,4\n";

    private readonly TempFolder folder = new();

    public UserTableTests()
    {
        folder.Write("photos/a.jpg", "a");
        folder.Write("photos/café.png", "b");
    }

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Clean)]
    [InlineData("path\tmos\r\nphotos/a.jpg\t3.5\r\nphotos/café.png\t4")]
    [InlineData("path,mos\rphotos/a.jpg,3.5\rphotos/café.png,4\r")]
    [InlineData("Bild;Note\nphotos/a.jpg;3,5\nphotos/café.png;4\n")]
    [InlineData("sep=;\npath;mos\nphotos/a.jpg;3,5\nphotos/café.png;4,0\n")]
    [InlineData("\"path\",\"mos\"\n\"photos/a.jpg\",\"3,5\"\n\"photos/café.png\",\"4\"\n")]
    [InlineData("My ratings, March\nRaters,12\n\n Image Name , MOS \n photos/a.jpg , 3.5\nphotos/café.png,4\n")]
    [InlineData("photos/a.jpg,3.5\nphotos/café.png,4\n")]
    [InlineData("Ratings\nphotos/a.jpg;3,5\nphotos/café.png;4\n")]
    [InlineData("3,5   photos/a.jpg\n4     photos/café.png\n")]
    [InlineData("SCORE,FILENAME,,\n3.5,.\\photos\\a.jpg,,\n,,,\n\n4,photos\\café.png,,\n,,,\n")]
    [InlineData(",id,bild,mos,std\n0,17,photos/a.jpg,3.5,1\n1,18,photos/café.png,4,2\n")]
    [InlineData("path,mos,remark\nphotos/a.jpg,3.5,\"two\nlines\"\n# checked\nphotos/cafe\u0301.png,4,5\" print\n")]
    public void A_table_as_people_save_it_reads_as_the_clean_one(string text) => AssertClean(Load(text));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    public void Any_Unicode_encoding_reads_the_same(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        var dataset = Load([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Clean)]);

        AssertClean(dataset);
        Assert.Empty(dataset.Notes);
    }

    [Fact]
    public void Windows_1252_is_read_with_a_note()
    {
        var dataset = Load(Encoding.Latin1.GetBytes(Clean));

        AssertClean(dataset);
        Assert.Contains("line 3: the text is not UTF-8", Assert.Single(dataset.Notes));
    }

    [Fact]
    public void Mixed_encodings_are_refused() => Assert.Contains(
        "line 4: the text is neither UTF-8 nor Windows-1252",
        Assert.Throws<BiqaException>(() => Load([.. Encoding.UTF8.GetBytes(Clean), 0xE9, .. ".jpg,1"u8])).Message);

    [Fact]
    public void A_workbook_reads_the_same_whatever_its_name() => AssertClean(Load(Xlsx.Of(
        ("Notes", [["Rated in March"]]),
        ("Scores", [["Ratings"], [], [null, "MOS", "Image"], [null, "3,5", "photos/a.jpg"], [],
            [null, 4, "photos\\café.png", "a remark"]]))));

    [Fact]
    public void Of_two_sheets_with_images_one_must_be_chosen()
    {
        var bytes = Xlsx.Of(("Old", [["a.jpg", 1]]), ("New", [["photos/a.jpg", 3.5], ["photos/café.png", 4]]));

        Assert.Contains("\"Old\", \"New\". Choose one", Assert.Throws<BiqaException>(() => Load(bytes)).Message);
        AssertClean(Load(bytes, new() { Sheet = "new" }));
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("path,mos\n", "no rows below its header")]
    [InlineData("path,mos\n\na.jpg,1\nb.jpg,n/a\n", "line 4: the score \"n/a\" is not a number. Fix the row, or pass")]
    [InlineData("a.jpg,n/a\nb.jpg,2\nc.jpg,3\n", "line 1: the score \"n/a\"")]
    [InlineData("path,mos\na.jpg,1\nb.jpg\n", "line 3: the score is empty")]
    [InlineData("path,mos\na.jpg,1\n,2\n", "line 3: the image's name is empty")]
    [InlineData("path,mos\na.jpg,1\nb.jpg,3,5\n", "line 3: there are 3 cells where the table has 2")]
    [InlineData("a.jpg,3,5\nb.jpg,4,25\n", "line 1: the score could be any of column 2, column 3")]
    [InlineData("path,mos\na.jpg,1\n./a.jpg,2\n", "line 3: \"a.jpg\" is already on line 2")]
    [InlineData("path,mos\na.jpg,1\nb.jpg,2\nAverage,1.5\n", "line 4: \"Average\" is not the name of an image")]
    [InlineData("path,mos,dmos\na.jpg,1,2\n", "line 1: the score could be any of \"mos\", \"dmos\". Choose")]
    [InlineData("left,right,mos\na.jpg,b.jpg,2\n", "the image could be any of \"left\", \"right\"")]
    [InlineData("path,remark\na.jpg,good\n", "line 1: found no score column among \"path\", \"remark\"")]
    [InlineData("path,mos,split\na.jpg,1,train\nb.jpg,2,tset\n", "line 3: the split \"tset\" is not")]
    [InlineData("path,mos\na.jpg,1\n\"b.jpg,2\nc.jpg,3\n", "line 3: a quotation mark has no partner")]
    [InlineData("path,mos,x\na.jpg,1,\nb.jpg,2,\"\nc.jpg,3,\"\n", "no partner, and takes 1 later row with it")]
    [InlineData("path,mos\na.jpg,1\0\n", "line 2: the byte 0 does not belong")]
    public void What_is_wrong_or_in_doubt_gets_its_line_and_cause(string text, string expected)
    {
        var message = Assert.Throws<BiqaException>(() => Load(text)).Message;

        Assert.StartsWith(folder["labels.csv"], message);
        Assert.Contains(expected, message);
    }

    [Fact]
    public void A_table_over_the_limit_is_refused_unread()
    {
        using (var file = File.Create(folder["big.csv"]))
            file.SetLength((256 << 20) + 1);

        var error = Assert.Throws<BiqaException>(() => DatasetLoader.Load(folder["big.csv"], new()));

        Assert.Contains("256 MB", error.Message);
    }

    [Fact]
    public void Each_skipped_row_is_listed()
    {
        var dataset = Load(Clean + "b.jpg,n/a\n\nphotos/a.jpg,1\n", new() { SkipBadRows = true });

        AssertClean(dataset);
        Assert.Equal(2, dataset.Skipped);
        Assert.Collection(
            dataset.Notes,
            note => Assert.Contains("line 4: skipped, since the score \"n/a\"", note),
            note => Assert.Contains("line 6: skipped, since \"photos/a.jpg\" is already on line 2", note));
    }

    [Fact]
    public void Skipping_cannot_leave_no_rows() => Assert.Contains(
        "No row can be used",
        Assert.Throws<BiqaException>(() => Load("path,mos\na.jpg,x\n", new() { SkipBadRows = true })).Message);

    [Fact]
    public void A_title_is_noted_and_a_mistyped_first_row_is_kept()
    {
        var dataset = Load("Ratings\na.jgp,1\nb.jpg,2\nc.jpg,3\n");

        Assert.Equal(["a.jgp", "b.jpg", "c.jpg"], dataset.Images.Select(image => image.Name));
        Assert.Contains("a title or a comment: line 1.", Assert.Single(dataset.Notes));
    }

    [Theory]
    [InlineData("a,b,c,d\nx.jpg,photos/a.jpg,1,3.5\ny.jpg,photos/café.png,2,4\n", "B", "d")]
    [InlineData("x.jpg,photos/a.jpg,1,3.5\ny.jpg,photos/café.png,2,4\n", "2", "4")]
    public void Columns_can_be_named_or_numbered(string text, string path, string mos) =>
        AssertClean(Load(text, new() { PathColumn = path, MosColumn = mos }));

    [Fact]
    public void Naming_a_column_that_is_not_there_lists_those_that_are() => Assert.Contains(
        "no column \"mean\". The table has \"path\", \"mos\"",
        Assert.Throws<BiqaException>(() => Load(Clean, new() { MosColumn = "mean" })).Message);

    [Fact]
    public void Optional_columns_are_read_unless_turned_off()
    {
        const string Text = "Split,ref_img,image,mos,Group,Distortion,level\n"
            + "Training,photos\\a.jpg,x.jpg,1,Beach,blur,2\nVAL,,y.jpg,2,beach,,\n";

        Assert.Equal(
            [
                new RatedImage("x.jpg", folder["x.jpg"], 1)
                {
                    Reference = folder["photos/a.jpg"],
                    Group = "Beach",
                    Type = "blur",
                    Level = 2,
                    Subset = Subset.Train,
                },
                new RatedImage("y.jpg", folder["y.jpg"], 2) { Group = "Beach", Subset = Subset.Validation },
            ],
            Load(Text).Images);
        Assert.All(Load(Text, new() { SplitColumn = "none" }).Images, image => Assert.Null(image.Subset));
    }

    [Theory]
    [InlineData("mos", null, true, 0)]
    [InlineData("mos", false, false, 0)]
    [InlineData("DMOS", null, false, 1)]
    [InlineData("DMOS", true, true, 0)]
    public void The_direction_is_the_flags_or_else_the_headings(string heading, bool? flag, bool expected, int notes)
    {
        var dataset = Load($"path,{heading}\nphotos/a.jpg,1\n", new() { HigherIsBetter = flag });

        Assert.Equal((expected, notes), (dataset.HigherIsBetter, dataset.Notes.Count));
    }

    [Theory]
    [InlineData("PHOTOS/A.JPG", "")]
    [InlineData("photos/a", "")]
    [InlineData("a.jpg", "photos")]
    [InlineData("a.jpg", "")]
    [InlineData("D:\\mine\\photos\\a.jpg", "")]
    public void An_image_is_found_however_the_table_spells_it(string name, string root)
    {
        var dataset = Load($"path,mos\n{name},1\n", new() { DataRoot = folder[root] });

        Assert.Equal("a", File.ReadAllText(Assert.Single(dataset.Images).Path));
    }

    [Theory]
    [InlineData("ệ", "e\u0323\u0302")]
    [InlineData("ガ", "カ\u3099")]
    [InlineData("한", "\u1112\u1161\u11AB")]
    public void A_file_named_on_a_Mac_is_found(string typed, string stored)
    {
        folder.Write($"{stored}.jpg", "mac");

        Assert.Equal("mac", File.ReadAllText(Load($"{typed}.jpg,1").Images[0].Path));
    }

    [Fact]
    public void Of_two_folders_with_the_names_neither_is_guessed()
    {
        folder.Write("originals/a.jpg", "original");

        var dataset = Load("a.jpg,1");

        Assert.False(File.Exists(dataset.Images[0].Path));
        Assert.Contains("Choose a folder with --data-root", Assert.Single(dataset.Notes));
    }

    [Fact]
    public void The_source_loads_the_same_rows_after_a_trip_through_JSON()
    {
        var first = Load(
            "path,a,b\na.jpg,1,2\nlost.jpg,3,4\n",
            new() { DataRoot = folder["photos"], MosColumn = "b", HigherIsBetter = false, SkipMissing = true });

        var again = JsonSerializer.Deserialize<DatasetSource>(JsonSerializer.Serialize(first.Source))!.Load();

        Assert.Equal([new RatedImage("a.jpg", folder["photos/a.jpg"], 2)], again.Images);
        Assert.False(again.HigherIsBetter);
    }

    private void AssertClean(Dataset dataset) => Assert.Equal(
        [
            new RatedImage("photos/a.jpg", folder["photos/a.jpg"], 3.5),
            new RatedImage("photos/café.png", folder["photos/café.png"], 4),
        ],
        dataset.Images);

    private Dataset Load(string text, DatasetOptions? options = null) => Load(Encoding.UTF8.GetBytes(text), options);

    private Dataset Load(byte[] bytes, DatasetOptions? options = null)
    {
        File.WriteAllBytes(folder["labels.csv"], bytes);
        return DatasetLoader.Load(folder["labels.csv"], options ?? new());
    }
}
