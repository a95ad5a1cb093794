using HyperIqa.Scoring.ModelFiles;

namespace HyperIqa.Scoring.Backbones.ResNet;

/// <summary>What a byte stands for: <c>(byte − Zero) × Scale</c>.</summary>
internal readonly record struct ByteRange(float Scale, byte Zero);

/// <summary>A batch of feature maps in bytes.</summary>
internal readonly record struct Bytes<T>(T Value, ByteRange Range);

/// <summary>
/// The tensors of a ResNet that computes in bytes. Batch norm is folded into the convolutions, and the pixels' mean and
/// deviation into the stem. There is no ReLU: a range whose zero is 0 does that.
/// </summary>
internal static class Int8Layout
{
    /// <summary>
    /// Without VNNI, x64 adds two products in 16 bits. Full 8-bit weights overflow that, and scores would then depend
    /// on the processor.
    /// </summary>
    public const int MaxWeight = 63;

    /// <summary>The stem takes the pixels as they are, and pads them with this grey, ImageNet's mean.</summary>
    public static readonly ByteRange Pixels = new(1, 114);

    /// <summary>[out]: what a weight of 1 stands for.</summary>
    public static string WeightScale(ConvUnit unit) => $"{unit.Conv}.weight_scale";

    /// <summary>int32 [out], in units of the input's scale times the weights'.</summary>
    public static string Bias(ConvUnit unit) => $"{unit.Conv}.bias";

    /// <summary>[2]: the <see cref="ByteRange"/> of a convolution's output, or of a block's sum.</summary>
    public static string Output(string convolutionOrBlock) => $"{convolutionOrBlock}.output";

    /// <summary>[channels]: turns the bytes that a layer gives into the float network's values.</summary>
    /// <param name="layer">From 0.</param>
    public static string ChannelScale(int layer) => $"layer{layer + 1}.channel_scale";

    public static Dictionary<string, long[]> Shapes(ResNetLayout layout, string prefix = "")
    {
        var shapes = new Dictionary<string, long[]>();
        foreach (var unit in layout.Units)
        {
            shapes[prefix + unit.Weight] = [unit.Outputs, unit.Inputs, unit.Kernel, unit.Kernel];
            shapes[prefix + WeightScale(unit)] = [unit.Outputs];
            shapes[prefix + Bias(unit)] = [unit.Outputs];
            shapes[prefix + Output(unit.Conv)] = [2];
        }
        foreach (var (index, layer) in layout.Layers.Index())
        {
            shapes[prefix + ChannelScale(index)] = [layout.Channels[index]];
            foreach (var block in layer)
                shapes[prefix + Output(block.Name)] = [2];
        }
        return shapes;
    }

    /// <summary>
    /// Throws unless each tensor has its shape and type, and values that the backbone can compute with.
    /// </summary>
    public static void Require(
        IReadOnlyDictionary<string, StoredTensor> tensors, ResNetLayout layout, string prefix, string file)
    {
        var found = TensorShapes.Require(tensors, Shapes(layout, prefix), file, ModelFile.Damaged, IntegerType);
        foreach (var (name, tensor) in found)
        {
            if (!IsInRange(name, tensor))
                throw new BiqaException($"{file}: the tensor {name} is out of range. {ModelFile.Damaged}");
        }
    }

    private static ElementType? IntegerType(string name) => Path.GetExtension(name) switch
    {
        ".weight" => ElementType.I8,
        ".bias" => ElementType.I32,
        _ => null,
    };

    private static bool IsInRange(string name, StoredTensor tensor) => Path.GetExtension(name) switch
    {
        ".bias" => true,

        // As bytes, the weights that are out of range lie in one run.
        ".weight" => !tensor.Data.Span.ContainsAnyInRange<byte>(MaxWeight + 1, 255 - MaxWeight),
        ".output" => tensor.ToFloats() is [> 0 and < float.MaxValue, >= 0 and <= byte.MaxValue],
        _ => Array.TrueForAll(tensor.ToFloats(), value => value is > 0 and < float.MaxValue),
    };
}
