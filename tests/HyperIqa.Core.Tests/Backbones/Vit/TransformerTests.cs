using HyperIqa.Core.Backbones.Vit;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Tests.Methods.Kernel;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Tests.Backbones.Vit;

public sealed class TransformerTests : IDisposable
{
    private readonly TempFolder folder = new();
    private readonly Device cpu = TinyModel.Cpu.Device;

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(80, 80)]
    [InlineData(144, 48)]
    public void The_float_transformer_is_SigLIPs_forward_pass(int width, int height)
    {
        var image = TinyKernel.Photo(width, height);
        using var transformer = new TorchVit(Floats(), cpu);

        var expected = PlainForwardPass(image).Skip(1).SelectMany(block => block).ToArray();
        var actual = Tokens(transformer, image);

        Assert.Equal(expected.Length, actual.Length);
        Assert.InRange(expected.Zip(actual, (left, right) => Math.Abs(left - right)).Max(), 0, 1e-4);
    }

    [Fact]
    public void Features_are_each_channels_mean_and_then_its_deviation_after_the_first_third_of_the_blocks()
    {
        var image = TinyKernel.Photo(112, 64);
        using var transformer = new TorchVit(Floats(), cpu);
        var channels = PlainForwardPass(image).Skip(1)
            .SelectMany(block => block.Index().GroupBy(each => each.Index % 32, each => (double)each.Item)).ToList();
        double[] expected =
        [
            .. channels.Select(values => values.Average()),
            .. channels.Select(values => Math.Sqrt(values.Average(value => Math.Pow(value - values.Average(), 2)))),
        ];

        var features = new VitFeatures(transformer, new TokenGrid(64)).Extract(new SizedImage(image, 112, 64));

        Assert.Equal(expected.Length, features.Length);

        // They are rounded to float16.
        Assert.All(features, (feature, at) => Assert.Equal(expected[at], feature, 0.002));
    }

    /// <summary>An image that is unlike all of them may be clipped, and is then further off.</summary>
    [Fact]
    public void The_int8_transformer_is_near_the_float_one_on_photos_like_those_that_it_was_quantised_on()
    {
        var floats = Floats();

        var quantised = VitQuantiser.Quantise(floats, CalibrationImages.All(), () => { });

        using var exact = new TorchVit(floats, cpu);
        using var rounded = new OnnxVit(VitWeights.Within(quantised.Tensors, quantised.Layout, "quantised"));
        Assert.All(["coffee.png", "chelsea.png", "rocket.jpg"], sample =>
        {
            var image = TinyKernel.Photo(160, 112, sample);
            Assert.InRange(TinyKernel.Distance(Tokens(exact, image), Tokens(rounded, image)), 0, 0.015);
        });
        Assert.All(quantised.Layout.Layers, layer =>
            Assert.Equal(VitWeights.MaxWeight, quantised.Tensors[layer.Weight].ToFloats().Max(Math.Abs)));
    }

    [Theory]
    [InlineData(14, 14, 14)]
    [InlineData(14, 15, 21)]
    [InlineData(14, 11, 33)]
    [InlineData(5, 1, 2)]
    [InlineData(1, 3, 1)]
    public void Positions_are_interpolated_as_by_PyTorchs_bicubic_resizing(int side, int rows, int columns)
    {
        using var scope = NewDisposeScope();
        var learnt = RandomTensors.Uniform(0, "positions", [side * side, 4], bound: 1);

        var shares = Tensors.From(PositionInterpolation.Matrix(side, rows, columns), rows * columns, side * side);

        var gaps = shares.mm(learnt) - Bicubic(learnt, side, rows, columns);
        Assert.InRange(gaps.abs().max().item<float>(), 0, 1e-5);
    }

    /// <param name="learnt">[side × side, channels]</param>
    private static Tensor Bicubic(Tensor learnt, int side, int rows, int columns) => F.interpolate(
        learnt.t().reshape(1, -1, side, side), [rows, columns], mode: InterpolationMode.Bicubic, align_corners: false)
        .reshape(-1, rows * columns).t();

    /// <summary>SigLIP as its paper's code has it, with nothing folded, in float64.</summary>
    /// <returns>For each block, [tokens, channels] after its attention, normalised with no gain or bias.</returns>
    private static List<float[]> PlainForwardPass(RgbImage image)
    {
        using var scope = NewDisposeScope();
        var stored = TinySiglip.Tensors(TinySiglip.Layout, ElementType.F16);
        Tensor Get(string name) => Tensors.From(stored[$"vision_model.{name}"]).@double();
        static Tensor Normalise(Tensor x)
        {
            var centred = x - x.mean([1], keepdim: true);
            return centred / (centred.square().mean([1], keepdim: true) + 1e-6).sqrt();
        }

        var pixels = ((Tensors.From([image]).permute(0, 3, 1, 2).@double() / 255) - 0.5) / 0.5;
        var patches = F.conv2d(
            pixels, Get("embeddings.patch_embedding.weight"), Get("embeddings.patch_embedding.bias"), [16, 16]);
        var positions = Get("embeddings.position_embedding.weight");
        var tokens = patches[0].flatten(1).t()
            + Bicubic(positions, TinySiglip.Layout.PositionSide, image.Height / 16, image.Width / 16);
        List<float[]> outputs = [];
        for (var block = 0; block < TinySiglip.Layout.Blocks; block++)
        {
            Tensor Part(string name) => Get($"encoder.layers.{block}.{name}");
            Tensor Linear(string layer, Tensor x) => x.mm(Part($"{layer}.weight").t()) + Part($"{layer}.bias");
            Tensor Norm(string layer, Tensor x) => (Normalise(x) * Part($"{layer}.weight")) + Part($"{layer}.bias");
            Tensor[] Heads(string layer) =>
                Linear($"self_attn.{layer}", Norm("layer_norm1", tokens)).split(TinySiglip.HeadChannels, dim: 1);

            var attended = Heads("q_proj").Zip(Heads("k_proj"), Heads("v_proj")).Select(head =>
                (head.First.mm(head.Second.t()) / Math.Sqrt(TinySiglip.HeadChannels)).softmax(dim: 1).mm(head.Third));
            tokens += Linear("self_attn.out_proj", cat([.. attended], dim: 1));
            outputs.Add(Normalise(tokens).ToFloats());
            var hidden = Linear("mlp.fc1", Norm("layer_norm2", tokens));
            var gelu = hidden * 0.5 * (((hidden + (hidden.pow(3) * 0.044715)) * Math.Sqrt(2 / Math.PI)).tanh() + 1);
            tokens += Linear("mlp.fc2", gelu);
        }
        return outputs;
    }

    private static float[] Tokens(IVitEngine engine, RgbImage tile)
    {
        List<float> all = [];
        engine.Run(tile, (_, tokens) => all.AddRange(tokens));
        return [.. all];
    }

    private VitWeights Floats() => SiglipFile.Read(
        TinySiglip.Write(folder["siglip.safetensors"]), TinySiglip.Layout.Blocks, TinySiglip.HeadChannels).Fold();
}
