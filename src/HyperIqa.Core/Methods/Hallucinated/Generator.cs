using HyperIqa.Core.Backbones.ResNet;
using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Methods.Hallucinated;

/// <param name="Pixels">G(I_d), in float32.</param>
/// <param name="Deepest">H₅,₂(I_d) of equation 11: [patches, side / 32, side / 32, width].</param>
internal sealed record Hallucination(Tensor Pixels, Tensor Deepest);

/// <summary>The stacked hourglass of §3.1. It works at half size, and gives what to add to the image.</summary>
internal sealed class Generator(HallucinatedArchitecture architecture, Parameters parameters, Compute compute)
{
    public const string Prefix = "generator.";

    /// <summary>How much smaller than the patch the last encoder block is.</summary>
    public const int Reduction = 1 << Depth;

    public const int FusedStack = 2;

    private const int Depth = 5;

    /// <summary>Corrections are a few grey levels, and this keeps the last layer's weights near the others'.</summary>
    private const double OutputScale = 0.05;

    private const double DetailGain = 4;

    private static readonly string[] Sides = ["down", "up"];

    public static Dictionary<string, long[]> Shapes(int width, int stacks)
    {
        Dictionary<string, long[]> shapes = [];
        shapes.AddLayer($"{Prefix}stem", width, 6, 5, 5);
        var layers = from stack in Enumerable.Range(1, stacks)
                     from level in Enumerable.Range(1, Depth)
                     from side in level < Depth ? Sides : Sides[..1]
                     from conv in Enumerable.Range(1, 2)
                     select $"{Prefix}stack{stack}.{side}{level}.conv{conv}";
        foreach (var layer in layers)
            shapes.AddLayer(layer, width, width, 3, 3);
        shapes.AddLayer($"{Prefix}output", 2 * 2 * 3, width, 3, 3);
        return shapes;
    }

    /// <summary>The generator starts as the identity, and each block near it.</summary>
    public static double FirstGain(string weight) =>
        weight == $"{Prefix}output.weight" ? 0 : weight.EndsWith("conv2.weight", StringComparison.Ordinal) ? 0.1 : 1;

    /// <param name="distorted">With sides that are multiples of <see cref="Reduction"/>.</param>
    public Hallucination Run(Tensor distorted)
    {
        using var scope = NewDisposeScope();
        var x = parameters.Convolve($"{Prefix}stem", Split(distorted).to(compute.Type), stride: 2);
        Tensor? fused = null;
        for (var stack = 1; stack <= architecture.Stacks; stack++)
        {
            (x, var deepest) = Hourglass($"{Prefix}stack{stack}", x, level: 1);
            fused = stack == FusedStack ? deepest : fused;
        }
        // Each place holds the corrections of 2×2 pixels.
        var correction = parameters.Convolve($"{Prefix}output", x).to(ScalarType.Float32)
            .unflatten(3, 2, 2, 3).transpose(2, 3).reshape(distorted.shape);
        return new Hallucination(
            distorted.add(correction, OutputScale).MoveToOuterDisposeScope(), fused!.MoveToOuterDisposeScope());
    }

    /// <summary>
    /// The image and its high-pass residual, each scaled to a similar range. Damage is faint next to the colours
    /// of a scene, and from the image alone the first layer is slow to find it.
    /// </summary>
    private static Tensor Split(Tensor distorted)
    {
        var image = TorchResNet.Standardise(distorted);
        var smooth = F.avg_pool2d(image.permute(0, 3, 1, 2), 3, stride: 1, padding: 1, count_include_pad: false);
        return cat([image / DetailGain, (image - smooth.permute(0, 2, 3, 1)) * DetailGain], dim: 3);
    }

    private (Tensor Output, Tensor Deepest) Hourglass(string stack, Tensor input, int level)
    {
        var skip = Block($"{stack}.down{level}", input);
        if (level == Depth)
            return (skip, skip);
        var (inner, deepest) = Hourglass(
            stack, F.avg_pool2d(skip.permute(0, 3, 1, 2), 2).permute(0, 2, 3, 1), level + 1);
        // Broadcasting enlarges by repetition. Without a weight, the sum of all the scales would grow with each stack.
        var joined = skip.unflatten(2, -1, 2).unflatten(1, -1, 2).add(inner.unsqueeze(2).unsqueeze(4), 0.25);
        return (Block($"{stack}.up{level}", joined.reshape(skip.shape)), deepest);
    }

    private Tensor Block(string name, Tensor input)
    {
        using var scope = NewDisposeScope();
        var branch = parameters.Convolve($"{name}.conv2", parameters.Convolve($"{name}.conv1", input).relu());
        return (input + branch).MoveToOuterDisposeScope();
    }
}
