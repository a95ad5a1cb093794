using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Tests.Tables;

public sealed class LabelTableTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("path,label\na.jpg,keep\nb.jpg,reject")]
    [InlineData("a.jpg,Good\nb.jpg,BAD")]
    [InlineData("what I think;file\naccepted;a.jpg\ndiscard;b.jpg")]
    [InlineData("path,label,width\na.jpg,1,640\nb.jpg,0,480")]
    [InlineData("path,keep\na.jpg,yes\nb.jpg,no")]
    [InlineData("path,is_rejected\na.jpg,0\nb.jpg,1")]
    [InlineData("""[{"path": "a.jpg", "ok": true}, {"path": "b.jpg", "ok": false}]""")]
    public void The_usual_labels_need_no_option(string text)
    {
        var table = Read(text);

        Assert.Equal("a.jpg", Assert.Single(table.Keep.Rows).Name);
        Assert.Equal("b.jpg", Assert.Single(table.Reject.Rows).Name);
        Assert.False(table.HasScores);
    }

    [Fact]
    public void Other_labels_are_named_and_the_reading_is_told()
    {
        var table = Read("path,stars\na.jpg,5\nb.jpg,2\nc.jpg,4\nd.jpg,1", new() { KeepLabels = ["4", "5"] });

        Assert.Equal(["a.jpg", "c.jpg"], table.Keep.Rows.Select(row => row.Name));
        Assert.EndsWith("the keepers are \"5\", \"4\", and the rejects \"2\", \"1\".", table.Notes[^1]);
    }

    [Fact]
    public void A_column_of_scores_is_read_unless_it_is_turned_off()
    {
        const string Text = "path,score,error,label\na.jpg,70.5,,keep\nb.jpg,20,,reject\nc.jpg,,cut short,reject";

        Assert.Equal([20, null], Read(Text).Reject.Rows.Select(row => row.Score));
        Assert.False(Read(Text, new() { ScoreColumn = "none" }).HasScores);
    }

    [Theory]
    [InlineData("path,label\na.jpg,keep\nb.jpg,reject\nc.jpg,kep", "line 4: the label \"kep\" is not known")]
    [InlineData("path,label\na.jpg,keep\nb.jpg,reject\nc.jpg,", "line 4: the label is empty")]
    [InlineData("path,label\na.jpg,keep\nb.jpg,reject\na.jpg,reject", "line 4: \"a.jpg\" is already on line 2")]
    [InlineData("path,label,score\na.jpg,keep,1\nb.jpg,reject,2\nc.jpg,keep,n/a", "line 4: the score \"n/a\"")]
    public void A_bad_row_stops_it_unless_it_may_be_skipped(string text, string cause)
    {
        Assert.Contains(cause, Assert.Throws<BiqaException>(() => Read(text)).Message);
        Assert.Single(Read(text, new() { SkipBadRows = true }).Keep.Rows);
    }

    [Theory]
    [InlineData("path,label\na.jpg,keep\nb.jpg,good", "has no image to reject")]
    [InlineData("path,mos\na.jpg,71\nb.jpg,23", "no column has labels")]
    [InlineData("path,ann,bo\na.jpg,keep,keep\nb.jpg,reject,keep", "more than one column has labels")]
    [InlineData("path,label", "no rows")]
    public void A_table_without_two_clear_kinds_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<BiqaException>(() => Read(text)).Message);

    [Fact]
    public void Any_separator_order_and_names_give_the_labels_that_were_written()
    {
        var random = new Random(0);
        string Pick(params string[] choices) => choices[random.Next(choices.Length)];
        for (var trial = 0; trial < 200; trial++)
        {
            var (separator, stem) = (Pick(",", ";", "\t"), Pick("a", "IMG 12 b", "keep/写真 ", "bad day"));
            var (words, isNameFirst) = (Pick("keep reject", "Pass Fail", "1 0").Split(' '), random.Next(2) == 0);
            string Line(string name, string label) => isNameFirst ? name + separator + label : label + separator + name;
            bool[] keeps = [true, false, .. Enumerable.Range(0, random.Next(20)).Select(_ => random.Next(2) == 0)];
            var lines = keeps.Select((isKept, at) => Line($"{stem}{at}.jpg", words[isKept ? 0 : 1]));

            var table = Read(string.Join(Pick("\n", "\r\n"), lines.Prepend(Line("file", Pick("label", "opinion")))));

            var expected = keeps.Index().Where(each => each.Item).Select(each => $"{stem}{each.Index}.jpg");
            Assert.Equal(expected, table.Keep.Rows.Select(row => row.Name));
            Assert.Equal(keeps.Count(isKept => !isKept), table.Reject.Rows.Count);
        }
    }

    private LabelTable Read(string text, LabelOptions? options = null) =>
        new(folder.Write("labels.csv", text), options ?? new());
}
