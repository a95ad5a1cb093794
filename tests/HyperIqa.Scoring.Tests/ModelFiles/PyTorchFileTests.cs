using System.IO.Compression;
using System.Text;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Tests.ModelFiles;

/// <summary>The fixtures come from PyTorch itself: see make.py beside them.</summary>
public sealed class PyTorchFileTests
{
    public static TheoryData<string> Containers => ["zip.pth", "zip-protocol-4.pth", "stream-cuda.pkl"];

    [Theory]
    [MemberData(nameof(Containers))]
    public void Strides_offsets_and_shared_storage_are_honoured(string name)
    {
        var tensors = Read(Fixture(name)).Tensors;

        Check("views.whole", [2, 3, 4], [.. Enumerable.Range(0, 24)]);
        Check("views.offset", [3, 4], [.. Enumerable.Range(12, 12)]);
        Check("views.transposed", [4, 3], [0, 4, 8, 1, 5, 9, 2, 6, 10, 3, 7, 11]);
        Check("views.stepped", [2, 2, 2], [1, 3, 9, 11, 13, 15, 21, 23]);
        Check("views.rows", [2, 4], [4, 5, 6, 7, 16, 17, 18, 19]);
        Check("views.expanded", [3, 2], [4, 5, 4, 5, 4, 5]);
        Check("views.scalar", [], [23]);
        Check("views.empty", [2, 0, 4], []);
        Check("views.parameter", [2], [1.5f, -2]);
        Check("norm.running_var", [2], [1, 1]);
        Check("extras.7.1", [4], [0, 1, 2, 3]);

        void Check(string key, long[] shape, float[] values)
        {
            Assert.Equal(shape, tensors[key].Shape);
            Assert.Equal(values, tensors[key].ToFloats());
        }
    }

    [Theory]
    [MemberData(nameof(Containers))]
    public void Every_element_type_is_read(string name)
    {
        var tensors = Read(Fixture(name)).Network("bfloat16", name)!.Tensors.Values;

        Assert.Equal(Enum.GetValues<ElementType>(), tensors.Select(tensor => tensor.Type));
        Assert.All(
            tensors, tensor => Assert.Equal([1, 0, tensor.Type == ElementType.BOOL ? 1 : 100], tensor.ToFloats()));
    }

    [Fact]
    public void A_Python_2_ordered_dict_is_read()
    {
        var pickle = $"ccollections\nOrderedDict\n](](U\u0001w{Tensor(offset: 1, side: 2, stride: 2)}ee\u0085R";

        Assert.Equal([1f, 3f], Read(Zip(pickle)).Tensors["w"].ToFloats());
    }

    [Fact]
    public void A_Python_object_is_refused_by_name()
    {
        var error = Assert.Throws<BiqaException>(() => Read(Fixture("with-object.pth")));

        Assert.Contains("argparse.Namespace", error.Message);
        Assert.Contains("state_dict()", error.Message);
    }

    [Theory]
    [InlineData(3, 2, 1, "past the end")]
    [InlineData(0, 3, 2, "past the end")]
    [InlineData(-1, 1, 1, "impossible shape")]
    [InlineData(3, 2, -1, "impossible shape")]
    [InlineData(0, 200_000_000, 0, "would unpack")]
    public void A_tensor_must_fit_its_storage(int offset, int side, int stride, string cause) =>
        AssertRefused(Zip(Tensor(offset, side, stride)), cause);

    [Fact]
    public void A_storage_must_fit_the_file() =>
        AssertRefused(Zip(Tensor(0, 1, 1, stored: 100_000_000)), "does not hold the 400000000 bytes");

    [Fact]
    public void A_length_beyond_the_file_allocates_nothing() =>
        AssertRefused(Zip("B\u00ff\u00ff\u00ff\u007f"), "cut short");

    [Fact]
    public void A_list_that_holds_itself_is_refused() => AssertRefused(Zip("]q\0h\0a"), "nested too deeply");

    [Fact]
    public void Containers_that_multiply_are_refused()
    {
        var eightOfTheLast = "(" + string.Concat(Enumerable.Repeat("h\0", 8)) + "tq\0";

        AssertRefused(Zip($"(Nq\0{string.Concat(Enumerable.Repeat(eightOfTheLast, 14))}t"), "too long");
    }

    [Fact]
    public void An_archive_that_inflates_beyond_reason_is_refused() =>
        AssertRefused(Zip(new string('N', 4 << 20)), "would unpack");

    [Theory]
    [MemberData(nameof(Containers))]
    public void Damage_is_always_explained(string name) => Damage.IsAlwaysExplained(Fixture(name), 1500, bytes =>
    {
        foreach (var tensor in Read(bytes).Tensors.Values)
            Assert.Equal(StoredTensor.CountOf(tensor.Shape), tensor.ToFloats().Length);
    });

    private static void AssertRefused(byte[] file, string cause) =>
        Assert.Contains(cause, Assert.Throws<BiqaException>(() => Read(file)).Message);

    private static byte[] Fixture(string name) => File.ReadAllBytes(Repository.Fixture($"pytorch/{name}"));

    private static TensorFile Read(byte[] bytes) => WeightsFile.Read(new MemoryStream(bytes), "damaged");

    /// <summary>The pickle of a vector on the storage that <see cref="Zip"/> writes.</summary>
    private static string Tensor(int offset, int side, int stride, int stored = 4)
    {
        return "ctorch._utils\n_rebuild_tensor_v2\n((U\u0007storagectorch\nFloatStorage\nU\u00010U\u0003cpu"
            + $"{Number(stored)}tQ{Number(offset)}{Number(side)}\u0085{Number(stride)}\u0085tR";

        static string Number(int value) => "J" + Encoding.Latin1.GetString(BitConverter.GetBytes(value));
    }

    private static byte[] Zip(string pickle)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            using (var index = zip.CreateEntry("archive/data.pkl").Open())
                index.Write(Encoding.Latin1.GetBytes($"\u0080\u0002{pickle}."));
            using var storage = zip.CreateEntry("archive/data/0").Open();
            storage.Write(StoredTensor.FromFloats([0, 1, 2, 3], [4]).Data.Span);
        }
        return bytes.ToArray();
    }
}
