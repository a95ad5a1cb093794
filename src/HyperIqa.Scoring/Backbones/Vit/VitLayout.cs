namespace HyperIqa.Scoring.Backbones.Vit;

/// <summary>
/// A linear layer of a block. In int8 it computes <c>(clamp(round(x × InputGain) + InputZero, 0, 255) − InputZero) ×
/// Weight × WeightScale + Bias</c>. In float32 it has the weight and the bias alone.
/// </summary>
internal sealed record VitLinear(string Name, int Inputs, int Outputs)
{
    /// <summary>[inputs, outputs]</summary>
    public string Weight => $"{Name}.weight";

    /// <summary>[outputs]</summary>
    public string WeightScale => $"{Name}.weight_scale";

    /// <summary>[outputs]</summary>
    public string Bias => $"{Name}.bias";

    /// <summary>[inputs]</summary>
    public string InputGain => $"{Name}.input_gain";

    /// <summary>One unsigned byte.</summary>
    public string InputZero => $"{Name}.input_zero";
}

/// <summary>
/// Each norm's weights are folded into the layer after it, and the attention's scale into the queries.
/// </summary>
/// <param name="Qkv">The queries, keys and values, side by side.</param>
internal sealed record VitBlock(VitLinear Qkv, VitLinear Projection, VitLinear Expansion, VitLinear Contraction);

/// <summary>The sizes of a vision transformer (ViT) with no class token, and the names of its tensors.</summary>
/// <param name="Channels">How many numbers a token has.</param>
/// <param name="Blocks">The last ends after its attention, since features are taken there.</param>
/// <param name="PositionSide">The side of the grid of tokens that its position embeddings were learnt for.</param>
internal sealed record VitLayout(int Channels, int HiddenChannels, int Heads, int PositionSide, int Blocks)
{
    /// <summary>The side of the square of pixels that becomes one token.</summary>
    public const int PatchSide = 16;

    public const int PatchValues = PatchSide * PatchSide * 3;

    public const float NormEpsilon = 1e-6f;

    /// <summary>A byte is divided by this, and 1 is taken off.</summary>
    public const double PixelScale = 127.5;

    /// <summary>[rows × columns × 3 of a patch, channels], which stays in floats</summary>
    public const string PatchWeight = "vit.patches.weight";

    /// <summary>[channels]</summary>
    public const string PatchBias = "vit.patches.bias";

    /// <summary>[side × side, channels]</summary>
    public const string Positions = "vit.positions";

    public int HeadChannels => Channels / Heads;

    /// <summary>
    /// Features come from the blocks after these. The first third know colours and textures, not quality.
    /// </summary>
    public int SkippedBlocks => Blocks / 3;

    public IEnumerable<VitLinear> Layers => Enumerable.Range(0, Blocks).Select(Block)
        .SelectMany(block => new[] { block.Qkv, block.Projection, block.Expansion, block.Contraction })
        .SkipLast(2);

    /// <param name="index">From 0.</param>
    public VitBlock Block(int index) => new(
        new($"vit.block{index}.qkv", Channels, 3 * Channels),
        new($"vit.block{index}.projection", Channels, Channels),
        new($"vit.block{index}.expansion", Channels, HiddenChannels),
        new($"vit.block{index}.contraction", HiddenChannels, Channels));

    /// <summary>Of the int8 form.</summary>
    public Dictionary<string, long[]> Shapes()
    {
        var shapes = new Dictionary<string, long[]>
        {
            [PatchWeight] = [PatchValues, Channels],
            [PatchBias] = [Channels],
            [Positions] = [PositionSide * PositionSide, Channels],
        };
        foreach (var layer in Layers)
        {
            shapes[layer.Weight] = [layer.Inputs, layer.Outputs];
            shapes[layer.WeightScale] = [layer.Outputs];
            shapes[layer.Bias] = [layer.Outputs];
            shapes[layer.InputGain] = [layer.Inputs];
            shapes[layer.InputZero] = [];
        }
        return shapes;
    }
}
