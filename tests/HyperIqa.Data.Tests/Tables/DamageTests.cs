using System.Text;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Tests.Tables;

/// <summary>A damaged file is read, or is refused with a message that names it. Nothing else may happen.</summary>
public sealed class DamageTests : IDisposable
{
    private const string Csv =
        "Ratings\npath,mos,reference,split\n\"a, b.jpg\",3.5,r.png,train\nsub\\é.jpg,\"4,5\",r.png,test\n";

    private static readonly byte[] Telling = [0, 0xFF, 0x7F, 0x80, .. "\"\n,;\t/.{["u8];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Mat_files(bool compressed)
    {
        byte[][] variables = [Mat.Texts("names", ["a.bmp", "bb.JPG"]), Mat.Numbers("mos", [1.5, 2])];
        Survives(Mat.Of(compressed ? [.. variables.Select(Mat.Compressed)] : variables), 600, bytes =>
        {
            var file = new MatFile(bytes, "labels");
            _ = (file.Texts("names"), file.Numbers("mos"));
        });
    }

    [Fact]
    public void Xlsx_files() => Survives(
        Xlsx.Of(("Sheet1", [["path", "mos"], ["a.jpg", 1.5]])), 200, bytes => Sheet.Parse(bytes, "labels"));

    [Fact]
    public void Xls_files() => Survives(
        File.ReadAllBytes(Repository.Fixture("tables/grades.xls")), 400, bytes => Sheet.Parse(bytes, "labels"));

    [Fact]
    public void A_sheet_that_claims_two_billion_rows_is_refused_unread()
    {
        const int TopByteOfRowCount = 1631;
        var bytes = File.ReadAllBytes(Repository.Fixture("tables/grades.xls"));
        bytes[TopByteOfRowCount] = 0x7F;

        Assert.Contains("claims 2130706436 rows", Assert.Throws<BiqaException>(() => Sheet.Parse(bytes, "x")).Message);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void Text_tables(string encoding) => Survives(
        Encoding.GetEncoding(encoding).GetBytes(Csv), 400, bytes => DatasetLoader.Load(Save(bytes), new()));

    [Fact]
    public void Json_scores() => Survives(
        [.. "[{\"path\":\"a.jpg\",\"score\":1.5},\n{\"path\":\"b.jpg\",\"error\":\"cut\"}]"u8],
        400,
        bytes => ScoreTable.Read(Save(bytes)).Match([new RatedImage("a.jpg", "/a.jpg", 1)]));

    private static void Survives(byte[] whole, int rounds, Action<byte[]> read)
    {
        read(whole);
        var random = new Random(5);
        var refused = 0;
        for (var round = 0; round < rounds; round++)
        {
            var bytes = whole[..(round % 5 == 0 ? random.Next(1, whole.Length) : whole.Length)];
            for (var changes = random.Next(1, 4); changes > 0; changes--)
            {
                bytes[random.Next(bytes.Length)] =
                    random.Next(2) == 0 ? (byte)random.Next(256) : Telling[random.Next(Telling.Length)];
            }
            var error = Record.Exception(() => read(bytes));
            Assert.True(
                error is null || error is BiqaException && error.Message.Contains("labels"), $"round {round}: {error}");
            refused += error is null ? 0 : 1;
        }
        Assert.InRange(refused, rounds / 10, rounds);
    }

    private string Save(byte[] bytes)
    {
        File.WriteAllBytes(folder["labels"], bytes);
        return folder["labels"];
    }
}
