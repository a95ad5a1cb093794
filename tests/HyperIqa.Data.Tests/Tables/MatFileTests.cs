using HyperIqa.Data.Tables;

namespace HyperIqa.Data.Tests.Tables;

public class MatFileTests
{
    [Fact]
    public void Reads_what_SciPy_wrote()
    {
        var file = MatFile.Read(Repository.Fixture("tables/variables.mat"));

        Assert.Equal(["a.bmp", "café 2.JPG", "x"], file.Texts("names"));
        Assert.Equal([1.5, -2.25, 1000], file.Numbers("scores"));
        Assert.Equal([1, 0, 1], file.Numbers("flags"));
        Assert.Equal([-3, 7], file.Numbers("small"));
    }

    [Theory]
    [InlineData("absent", "it has no variable absent")]
    [InlineData("names", "names does not hold real numbers")]
    [InlineData("info", "info does not hold real numbers")]
    public void Asking_for_the_wrong_variable_says_so(string name, string expected)
    {
        var file = MatFile.Read(Repository.Fixture("tables/variables.mat"));

        Assert.Contains(expected, Assert.Throws<BiqaException>(() => file.Numbers(name)).Message);
    }

    [Fact]
    public void A_file_of_another_version_is_refused() =>
        Assert.Contains("-v7", Refusal([.. "MATLAB 7.3 MAT-file"u8, .. new byte[600]]));

    [Fact]
    public void A_size_that_the_file_cannot_hold_is_refused() =>
        Assert.Contains("impossible size", Refusal(Mat.Of(Mat.Matrix("names", 1, int.MaxValue, []))));

    [Fact]
    public void Unpacking_stops_at_the_limit() =>
        Assert.Contains("more than 64 MB", Refusal(Mat.Of(Mat.Compressed(new byte[MatFile.MaxUnpackedBytes + 1]))));

    [Fact]
    public void A_score_that_is_not_finite_is_refused()
    {
        var file = new MatFile(Mat.Of(Mat.Numbers("mos", [1, double.NaN])), "x.mat");

        Assert.Contains("2 finite numbers", Assert.Throws<BiqaException>(() => file.Numbers("mos")).Message);
    }

    [Fact]
    public void A_change_to_compressed_data_never_changes_a_score()
    {
        double[] scores = [.. Enumerable.Range(1, 20).Select(number => Math.Sqrt(number))];
        var whole = Mat.Of(Mat.Compressed(Mat.Numbers("mos", scores)));

        for (var at = 128; at < whole.Length; at++)
        {
            var changed = whole.ToArray();
            changed[at] ^= 0x10;
            var error = Record.Exception(() => Assert.Equal(scores, new MatFile(changed, "x.mat").Numbers("mos")));
            Assert.True(error is null or BiqaException, $"byte {at}: {error}");
        }
    }

    private static string Refusal(byte[] bytes) =>
        Assert.Throws<BiqaException>(() => new MatFile(bytes, "x.mat")).Message;
}
