using System.Text;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Tests.ModelFiles;

public sealed class SafetensorsTests
{
    private static readonly TensorFile Sample = new(
        new Dictionary<string, StoredTensor>
        {
            ["half"] = StoredTensor.FromFloats([1, -2, 0.5f], [3], ElementType.F16),
            ["matrix"] = StoredTensor.FromFloats([1, 2, 3, 4, 5, 6], [2, 3]),
            ["scalar"] = StoredTensor.FromDoubles([7]) with { Shape = [] },
            ["empty"] = StoredTensor.FromFloats([], [0, 4]),
        },
        new Dictionary<string, string> { ["note"] = "café \"quoted\"", ["format"] = "1" });

    [Fact]
    public void What_is_written_is_read_back()
    {
        using var folder = new TempFolder();
        Safetensors.Write(folder["a.safetensors"], Sample);

        var read = WeightsFile.Read(folder["a.safetensors"]);

        Assert.Equal(Sample.Metadata, Safetensors.Read(folder["a.safetensors"]).Metadata);
        Assert.Equal(Sample.Tensors.Count, read.Tensors.Count);
        foreach (var (name, tensor) in Sample.Tensors)
        {
            Assert.Equal(tensor.Type, read.Tensors[name].Type);
            Assert.Equal(tensor.Shape, read.Tensors[name].Shape);
            Assert.Equal(tensor.ToFloats(), read.Tensors[name].ToFloats());
        }
    }

    [Fact]
    public void The_order_of_the_dictionaries_does_not_change_the_bytes() => Assert.Equal(
        BytesOf(Sample),
        BytesOf(new TensorFile(Sample.Tensors.Reverse().ToDictionary(), Sample.Metadata.Reverse().ToDictionary())));

    [Fact]
    public void Tensors_are_found_by_their_offsets_and_not_by_their_order_in_the_header()
    {
        var file = Read(
            """
            {"b":{"dtype":"BF16","shape":[1],"data_offsets":[2,4]},"a":{"dtype":"I16","shape":[],"data_offsets":[0,2]}}
            """,
            [0xFE, 0xFF, 0xC0, 0x3F]);

        Assert.Equal([-2f], file.Tensors["a"].ToFloats());
        Assert.Equal([1.5f], file.Tensors["b"].ToFloats());
    }

    [Fact]
    public void Every_float16_widens_as_a_cast_does()
    {
        var halves = Enumerable.Range(0, 1 << 16).Select(bits => BitConverter.UInt16BitsToHalf((ushort)bits)).ToList();
        byte[] bytes = [.. halves.SelectMany(BitConverter.GetBytes)];

        var widened = new StoredTensor(ElementType.F16, [1 << 16], bytes).ToFloats();

        Assert.Equal(halves.Select(half => (float)half), widened);
    }

    [Theory]
    [InlineData("""{"a":{"dtype":"F32","shape":[2],"data_offsets":[0,8]}}""", "cut short")]
    [InlineData("""{"a":{"dtype":"U8","shape":[2],"data_offsets":[0,2]}}""", "after its last tensor")]
    [InlineData("""{"a":{"dtype":"U8","shape":[2],"data_offsets":[2,4]}}""", "does not start where")]
    [InlineData("""{"a":{"dtype":"F32","shape":[4294967296,4294967296],"data_offsets":[0,0]}}""", "does not fit")]
    [InlineData("""{"a":{"dtype":"F32","shape":[-1,-1],"data_offsets":[0,4]}}""", "does not fit")]
    [InlineData("""{"a":{"dtype":"1","shape":[1],"data_offsets":[0,4]}}""", "unknown type")]
    [InlineData("""{"__metadata__":{"a":"1","a":"2"}}""", "header is damaged")]
    [InlineData("""{"__metadata__":{"a":1}}""", "header is damaged")]
    public void A_header_that_does_not_fit_the_file_is_refused(string header, string cause) =>
        Assert.Contains(cause, Assert.Throws<BiqaException>(() => Read(header, new byte[4])).Message);

    [Theory]
    [InlineData("", "empty")]
    [InlineData("version https://git-lfs.github.com/spec/v1", "git lfs pull")]
    [InlineData("\n<!DOCTYPE html>", "web page")]
    [InlineData("path,score", "neither a safetensors file nor a PyTorch checkpoint")]
    public void What_stands_in_for_weights_is_named(string content, string cause)
    {
        using var folder = new TempFolder();
        var path = folder.Write("model.safetensors", content);

        Assert.Contains(cause, Assert.Throws<BiqaException>(() => WeightsFile.Read(path)).Message);
    }

    [Fact]
    public void A_file_over_the_limit_is_refused_unread()
    {
        using var folder = new TempFolder();
        using (var sparse = File.Create(folder["large"]))
            sparse.SetLength(TensorFile.MaxBytes + 1L);

        Assert.Contains("1 GiB", Assert.Throws<BiqaException>(() => WeightsFile.Read(folder["large"])).Message);
    }

    [Fact]
    public void Damage_is_always_explained() => Damage.IsAlwaysExplained(BytesOf(Sample), 3000, bytes =>
    {
        foreach (var tensor in WeightsFile.Read(new MemoryStream(bytes), "damaged").Tensors.Values)
            Assert.Equal(StoredTensor.CountOf(tensor.Shape), tensor.ToFloats().Length);
    });

    private static TensorFile Read(string header, byte[] data) => Safetensors.Read(
        new MemoryStream([.. BitConverter.GetBytes((long)header.Length), .. Encoding.UTF8.GetBytes(header), .. data]),
        "test");

    private static byte[] BytesOf(TensorFile file)
    {
        using var stream = new MemoryStream();
        Safetensors.Write(stream, file);
        return stream.ToArray();
    }
}
