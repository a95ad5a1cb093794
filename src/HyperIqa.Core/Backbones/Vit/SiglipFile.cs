using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;

namespace HyperIqa.Core.Backbones.Vit;

/// <summary>
/// The first blocks of a SigLIP vision tower, under Google's tensor names and rounded to float16. So the published file
/// and a float16 extract of it give the same transformer.
/// </summary>
internal sealed class SiglipFile
{
    public const string Notice =
        "Part of the vision tower of SigLIP 2 by Google (Tschannen and others, 2025), quantised to int8. Apache-2.0";

    private const string Prefix = "vision_model.", Embeddings = Prefix + "embeddings.";
    private const string PatchWeight = Embeddings + "patch_embedding.weight";
    private const string PatchBias = Embeddings + "patch_embedding.bias";
    private const string Positions = Embeddings + "position_embedding.weight";
    private const string Next = "Give the model.safetensors of google/siglip2-base-patch16-224.";

    private SiglipFile(VitWeights stored) => Stored = stored;

    /// <summary>As the file has them, which no engine runs.</summary>
    public VitWeights Stored { get; }

    /// <summary>Reads only the tensors that it needs, whatever the file's size. It needs no libtorch.</summary>
    public static SiglipFile Read(string path, int blocks, int headChannels)
    {
        string[] wanted = [Embeddings, .. Enumerable.Range(0, blocks).Select(BlockPrefix)];
        var tensors = Safetensors.ReadSome(
            path, name => Array.Exists(wanted, prefix => name.StartsWith(prefix, StringComparison.Ordinal)));
        if (tensors.GetValueOrDefault(Positions)?.Shape is not [> 0 and var places, > 0 and var channels]
            || tensors.GetValueOrDefault(BlockPrefix(0) + "mlp.fc1.bias")?.Shape is not [> 0 and var hidden])
        {
            throw new BiqaException($"{path}: holds no SigLIP vision tower under Google's tensor names. {Next}");
        }
        if (!tensors.ContainsKey(BlockPrefix(blocks - 1) + "mlp.fc1.bias"))
            throw new BiqaException($"{path}: holds fewer than {blocks} blocks. Lower network.blocks.");
        if (channels % headChannels != 0)
            throw new BiqaException(
                $"{path}: its {channels} channels make no whole heads. Mend network.head_channels.");

        var layout = new VitLayout(
            (int)channels, (int)hidden, (int)channels / headChannels, (int)Math.Sqrt(places), blocks);
        var halves = TensorShapes.Require(tensors, Shapes(layout), path, Next).ToDictionary(
            pair => pair.Key,
            pair => pair.Value.Type == ElementType.F16
                ? pair.Value
                : StoredTensor.FromFloats(pair.Value.ToFloats(), pair.Value.Shape, ElementType.F16));
        return new SiglipFile(new VitWeights(layout, halves));
    }

    /// <summary>Under Google's names.</summary>
    public static Dictionary<string, long[]> Shapes(VitLayout layout)
    {
        long channels = layout.Channels, hidden = layout.HiddenChannels;
        var shapes = new Dictionary<string, long[]>
        {
            [PatchWeight] = [channels, 3, VitLayout.PatchSide, VitLayout.PatchSide],
            [PatchBias] = [channels],
            [Positions] = [layout.PositionSide * layout.PositionSide, channels],
        };
        (string Name, long[] Shape)[] layers =
        [
            ("layer_norm1", [channels]), ("layer_norm2", [channels]),
            ("mlp.fc1", [hidden, channels]), ("mlp.fc2", [channels, hidden]),
            .. "q k v out".Split(' ').Select(part => ($"self_attn.{part}_proj", new[] { channels, channels })),
        ];
        foreach (var prefix in Enumerable.Range(0, layout.Blocks).Select(BlockPrefix))
        {
            foreach (var (name, shape) in layers)
            {
                shapes[$"{prefix}{name}.weight"] = shape;
                shapes[$"{prefix}{name}.bias"] = [shape[0]];
            }
        }
        return shapes;
    }

    /// <summary>The transformer in floats, as <see cref="VitLayout"/> has it.</summary>
    public VitWeights Fold()
    {
        using var scope = NewDisposeScope();
        var layout = Stored.Layout;
        var tensors = new Dictionary<string, StoredTensor>
        {
            [VitLayout.PatchWeight] = Get(PatchWeight).permute(2, 3, 1, 0).flatten(0, 2).Store(ElementType.F16),
            [VitLayout.PatchBias] = Get(PatchBias).Store(),
            [VitLayout.Positions] = Stored.Tensors[Positions],
        };
        for (var index = 0; index < layout.Blocks; index++)
            FoldBlock(index, tensors);
        return new VitWeights(layout, tensors);
    }

    private static string BlockPrefix(int index) => $"{Prefix}encoder.layers.{index}.";

    private Tensor Get(string name) => Tensors.From(Stored.Tensors[name]);

    private void FoldBlock(int index, Dictionary<string, StoredTensor> tensors)
    {
        using var scope = NewDisposeScope();
        var (block, prefix) = (Stored.Layout.Block(index), BlockPrefix(index));
        void Add(VitLinear layer, Func<string, Tensor> part, string? norm = null)
        {
            var (weight, bias) = (part("weight"), part("bias"));
            if (norm is not null)
            {
                bias += weight.mv(Get($"{prefix}{norm}.bias"));
                weight *= Get($"{prefix}{norm}.weight");
            }
            tensors[layer.Weight] = weight.t().Store();
            tensors[layer.Bias] = bias.Store();
        }
        Tensor Attention(string name, string part) => Get($"{prefix}self_attn.{name}_proj.{part}");
        Tensor Qkv(string part) => cat(
            [Attention("q", part) / Math.Sqrt(Stored.Layout.HeadChannels), Attention("k", part), Attention("v", part)]);

        Add(block.Qkv, Qkv, "layer_norm1");
        Add(block.Projection, part => Attention("out", part));
        if (index == Stored.Layout.Blocks - 1)
            return;
        Add(block.Expansion, part => Get($"{prefix}mlp.fc1.{part}"), "layer_norm2");
        Add(block.Contraction, part => Get($"{prefix}mlp.fc2.{part}"));
    }
}
