using HyperIqa.Data.Datasets;
using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Tests.Tables;

public sealed class ScoreTableTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("path,score\nb.jpg,2\na.jpg,1.5\n")]
    [InlineData("/other/place/a.jpg 1.5\n/other/place/b.jpg 2\n")]
    [InlineData("path,mos,score\na.jpg,9,1.5\nb.jpg,8,2\n")]
    [InlineData("file;my model\nC:\\photos\\A.JPG;1,5\nC:\\photos\\B.JPG;2\n")]
    [InlineData("id,prediction\na,1.5\nb,2\n")]
    [InlineData("{\"path\":\"a.jpg\",\"score\":1.5}\n{\"path\":\"b.jpg\",\"score\":2}\n")]
    [InlineData("[\n {\"score\":1.5, \"path\":\"a.jpg\"},\n {\"path\":\"b.jpg\",\"score\":2}\n]")]
    [InlineData("{\"a.jpg\": 1.5, \"b.jpg\": 2}")]
    public void Reads_scores_as_tools_write_them(string text)
    {
        var match = Match(text, "a.jpg", "b.jpg");

        Assert.Equal([1.5, 2], match.Scores);
        Assert.Empty(match.Unused);
    }

    [Theory]
    [InlineData("path,score,error\na.jpg,,cut short\nb.jpg,2,\nc.jpg,3,\n")]
    [InlineData("{\"path\":\"a.jpg\",\"error\":\"cut\"}\n{\"path\":\"b.jpg\",\"score\":2}\n"
        + "{\"path\":\"c.jpg\",\"score\":3}")]
    public void Says_which_images_have_no_score_and_which_scores_no_image(string text)
    {
        var match = Match(text, "a.jpg", "b.jpg", "d.jpg");

        Assert.Equal([null, 2, null], match.Scores);
        Assert.Equal(["c.jpg"], match.Unused);
    }

    [Fact]
    public void Folders_tell_namesakes_apart() => Assert.Equal(
        [1, 2, null],
        Match("x/wn/img1.bmp,2\nx/jpeg/img1.bmp,1\n", "jpeg/img1.bmp", "wn/img1.bmp", "gblur/img1.bmp").Scores);

    [Fact]
    public void The_folder_on_disk_tells_namesakes_apart() =>
        Assert.Equal([1], Match("1024x768/a.jpg,2\n512x384/a.jpg,1\n", "a.jpg").Scores);

    [Fact]
    public void Letter_case_and_extension_tell_namesakes_apart() =>
        Assert.Equal([1, 2, 3], Match("A.jpg,2\na.png,3\na.jpg,1\n", "a.jpg", "A.jpg", "a.png").Scores);

    [Fact]
    public void A_match_by_file_name_alone_is_noted()
    {
        var match = Match("copy/a.jpg,1\n", "Images/a.jpg");

        Assert.Equal([1], match.Scores);
        Assert.Contains("copy/a.jpg as Images/a.jpg", Assert.Single(match.Notes));
    }

    [Fact]
    public void A_name_kept_from_being_a_formula_still_matches() =>
        Assert.Equal([-1], Match("path,score\n'=a.jpg,-1\n", "=a.jpg").Scores);

    [Theory]
    [InlineData("img1.bmp,1\n", "line 1: \"img1.bmp\" could be any of jpeg/img1.bmp, wn/img1.bmp")]
    [InlineData("wn/img1.bmp,1\nwn/img1.bmp,2\n", "line 2: wn/img1.bmp already has another score on line 1")]
    [InlineData("path,niqe,brisque\nwn/img1.bmp,1,2\n", "could be any of \"niqe\", \"brisque\". Choose the score")]
    [InlineData("path,score\nwn/img1.bmp,1\njpeg/img1.bmp,nan\n", "line 3: the score \"nan\" is not a number")]
    [InlineData("{\"path\":\"wn/img1.bmp\",\"score\":1}\n{\"path\":\"jp", "line 2: the JSON is cut short")]
    [InlineData("// scores\n{\"path\":\"wn/img1.bmp\",\"score\":1}", "line 1: the JSON is cut short, or has")]
    [InlineData("[]", "holds no scores")]
    public void What_is_in_doubt_gets_a_message(string text, string expected) => Assert.Contains(
        expected, Assert.Throws<BiqaException>(() => Match(text, "jpeg/img1.bmp", "wn/img1.bmp")).Message);

    [Fact]
    public void The_score_column_can_be_named()
    {
        var table = ScoreTable.Read(folder.Write("scores.csv", "path,niqe,brisque\na.jpg,1,2\n"), "BRISQUE");

        Assert.Equal(2, Assert.Single(table.Rows).Score);
    }

    private ScoreMatch Match(string text, params string[] names) => ScoreTable.Read(folder.Write("scores", text))
        .Match([.. names.Select(name => new RatedImage(name, $"/sets/512x384/{name}", 0))]);
}
