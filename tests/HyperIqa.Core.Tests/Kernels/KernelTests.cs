using HyperIqa.Core.Backbones;
using HyperIqa.Core.Kernels;
using HyperIqa.Core.Methods;
using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace HyperIqa.Core.Tests.Kernels;

public class KernelTests
{
    private readonly Compute cpu = TinyModel.Cpu;

    // No size is a whole number of tiles, rows or strips.
    [Theory]
    [InlineData(3, 64, 7, 2, 37, 50)]
    [InlineData(64, 256, 1, 1, 17, 13)]
    [InlineData(512, 320, 1, 2, 9, 6)]
    [InlineData(64, 64, 3, 1, 26, 27)]
    [InlineData(256, 128, 3, 1, 1, 5)]
    [InlineData(64, 128, 3, 2, 10, 7)]
    [InlineData(128, 128, 3, 2, 7, 10)]
    [InlineData(512, 192, 3, 1, 3, 5)]
    public void A_fixed_convolution_equals_libtorchs(
        int inputs, int outputs, int kernel, int stride, int height, int width)
    {
        using var scope = NewDisposeScope();
        var (weight, bias) = (Draw("weight", outputs, inputs, kernel, kernel), Draw("bias", outputs));
        var input = Draw("input", 2, height, width, inputs);
        var plain = Parameters.Convolve(input, weight, bias, stride);
        var shortcut = Draw("shortcut", plain.shape);
        using var convolution = FixedConvolution.Of(weight, bias, stride);

        AssertClose(plain, convolution.Apply(input, shortcut: null, rectify: false));
        AssertClose((plain + shortcut).relu(), convolution.Apply(input, shortcut, rectify: true));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Rectifying_keeps_what_is_not_a_number(int kernel)
    {
        using var scope = NewDisposeScope();
        using var convolution = FixedConvolution.Of(Draw("weight", 64, 64, kernel, kernel), full(64, float.NaN), 1);

        var output = Pools.Max(convolution.Apply(Draw("input", 1, 4, 4, 64), shortcut: null, rectify: true));

        Assert.All(output.ToFloats(), value => Assert.Equal(float.NaN, value));
    }

    [Theory]
    [InlineData(6, 8)]
    [InlineData(7, 5)]
    public void The_max_pool_equals_libtorchs(int height, int width)
    {
        using var scope = NewDisposeScope();
        var map = Draw("map", 2, height, width, 64);
        var plain = F.max_pool2d(map.permute(0, 3, 1, 2), kernel_size: 3, stride: 2, padding: 1).permute(0, 2, 3, 1);

        Assert.Equal(plain.ToFloats(), Pools.Max(map).ToFloats());
    }

    [Theory]
    [InlineData("resnet18")]
    [InlineData("resnet50")]
    public void Features_equal_libtorchs_and_keep_their_bits_on_any_number_of_threads(string name)
    {
        using var scope = NewDisposeScope();
        var layout = ResNetLayout.Find(name)!;
        using var parameters = new Parameters(cpu.Device);
        parameters.Load(Backbone.Random(layout, seed: 1).Tensors);
        using var plain = new ResNet(layout, parameters, "", cpu with { OwnKernels = false });
        using var own = new ResNet(layout, parameters, "", cpu with { OwnKernels = true });
        var image = ImageReader.Read(Repository.Sample("coffee.png")).Crop(0, 0, 256, 224);

        Tensor[] Extract(ResNet backbone)
        {
            var features = Features.Extract(backbone, Pooling.Moments, [image], Windows.Spaced(7, 8));
            return [.. features.Taps, features.Semantic];
        }

        Compute.UseThreads(3);
        var shared = Extract(own);
        Compute.UseThreads(1);
        var alone = Extract(own);

        Assert.True(own.IsPacked && !plain.IsPacked);
        Assert.Equal(alone[^1].ToFloats(), shared[^1].ToFloats());
        Assert.All(Extract(plain).Zip(alone), pair => AssertClose(pair.First, pair.Second, tolerance: 1e-4));
    }

    private static Tensor Draw(string name, params long[] shape) => RandomTensors.Uniform(0, name, shape, 1);

    /// <param name="tolerance">As a share of the largest value.</param>
    private static void AssertClose(Tensor expected, Tensor actual, double tolerance = 2e-5)
    {
        Assert.Equal(expected.shape, actual.shape);
        var error = (expected - actual).abs().max() / expected.abs().max();
        Assert.InRange(error.item<float>(), 0, tolerance);
    }
}
