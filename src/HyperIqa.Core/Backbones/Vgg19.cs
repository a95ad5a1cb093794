using HyperIqa.Core.Runtime;
using HyperIqa.Scoring.ModelFiles;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Backbones;

/// <summary>The convolutions of torchvision's VGG-19, under its names for them.</summary>
internal static class Vgg19
{
    public const string Name = "vgg19", IdentifyingTensor = "features.0.weight";

    /// <summary>The places of each block's convolutions in <c>features</c>. A pool lies between two blocks.</summary>
    private static readonly int[][] Places = [[0, 2], [5, 7], [10, 12, 14, 16], [19, 21, 23, 25], [28, 30, 32, 34]];

    public static int Blocks => Places.Length;

    public static Dictionary<string, long[]> Shapes(int blocks)
    {
        var shapes = new Dictionary<string, long[]>();
        var inputs = 3;
        foreach (var (block, places) in Places.Take(blocks).Index())
        {
            var width = Math.Min(64 << block, 512);
            foreach (var place in places)
            {
                shapes.AddLayer($"features.{place}", width, inputs, 3, 3);
                inputs = width;
            }
        }
        return shapes;
    }

    /// <param name="x">[images, height, width, 3], less ImageNet's mean and over its deviation</param>
    /// <returns>The last ReLU of the last block that is run.</returns>
    public static Tensor Run(Parameters parameters, Tensor x, int blocks)
    {
        using var scope = NewDisposeScope();
        foreach (var (block, places) in Places.Take(blocks).Index())
        {
            if (block > 0)
                x = F.max_pool2d(x.permute(0, 3, 1, 2), kernel_size: 2).permute(0, 2, 3, 1);
            x = places.Aggregate(x, (input, place) => parameters.Convolve($"features.{place}", input).relu());
        }
        return x.MoveToOuterDisposeScope();
    }
}
