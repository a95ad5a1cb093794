using System.Security.Cryptography;
using System.Text;
using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Backbones.Vit;

/// <summary>A vision transformer that learns no more, in int8 or in floats.</summary>
internal sealed record VitWeights(VitLayout Layout, IReadOnlyDictionary<string, StoredTensor> Tensors)
{
    /// <summary>
    /// Without VNNI, x64 adds two products in 16 bits. Full 8-bit weights overflow that, and scores would then depend
    /// on the processor.
    /// </summary>
    public const int MaxWeight = 63;

    public bool IsInt8 => Tensors[Layout.Block(0).Qkv.Weight].Type == ElementType.I8;

    /// <summary>The int8 transformer among <paramref name="tensors"/>, each checked for its shape and type.</summary>
    public static VitWeights Within(IReadOnlyDictionary<string, StoredTensor> tensors, VitLayout layout, string file) =>
        new(layout, TensorShapes.Require(tensors, layout.Shapes(), file, ModelFile.Damaged, IntegerType));

    /// <summary>The first blocks alone, of an int8 transformer.</summary>
    public VitWeights Cut(int blocks)
    {
        var layout = Layout with { Blocks = blocks };
        return new VitWeights(layout, layout.Shapes().Keys.ToDictionary(name => name, name => Tensors[name]));
    }

    /// <summary>The SHA-256 of the sizes and of every tensor.</summary>
    public byte[] Hash()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var (channels, hidden, heads, side, blocks) = Layout;
        hash.AppendData(Encoding.UTF8.GetBytes($"{channels} {hidden} {heads} {side} {blocks}"));
        foreach (var (_, tensor) in Tensors.OrderBy(pair => pair.Key, StringComparer.Ordinal))
            hash.AppendData(tensor.Data.Span);
        return hash.GetHashAndReset();
    }

    private static ElementType? IntegerType(string name) => Path.GetExtension(name) switch
    {
        ".weight" when name != VitLayout.PatchWeight => ElementType.I8,
        ".input_zero" => ElementType.U8,
        _ => null,
    };
}
