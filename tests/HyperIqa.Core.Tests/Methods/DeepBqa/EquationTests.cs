using HyperIqa.Core.Experiments;
using HyperIqa.Core.Methods.DeepBqa;
using HyperIqa.Core.Runtime;
using HyperIqa.Core.Training;
using HyperIqa.Data.Images;
using static TorchSharp.torch;

namespace HyperIqa.Core.Tests.Methods.DeepBqa;

public sealed class EquationTests : IDisposable
{
    private readonly Parameters parameters = new(TinyModel.Cpu.Device);

    public void Dispose() => parameters.Dispose();

    [Fact]
    public void The_low_pass_takes_away_a_ramp_and_leaves_a_checkerboard_where_it_was()
    {
        var detail = Detail.Of(Grey(67, 66, (x, y) => 20 + x + (2 * y) + ((x + y) % 2 * 20)));

        Assert.Equal([1, 64, 64], detail.shape);
        Assert.All(
            Enumerable.Range(16, 32), x => Assert.Equal(x % 2 == 0 ? -10 : 10, 255 * (float)detail[0, 30, x], 1e-3));
        Assert.Equal(0, Detail.Of(Grey(64, 64, (_, _) => 200)).abs().max().item<float>());
    }

    [Fact]
    public void Reliability_and_the_true_error_are_equations_1_and_3_averaged_over_a_cell()
    {
        var detail = zeros(1, 4, 4);
        detail[0, 1, 2] = -6 / 255f;

        Assert.Equal(((2 / (1 + Math.Exp(-3))) - 1) / 16, Detail.Reliability(detail, unit: 2).item<float>(), 1e-6);
        Assert.Equal(Math.Pow(12 / 255.0, 0.2) / 16, Detail.TrueError(detail, -detail).item<float>(), 1e-6);
    }

    [Theory]
    [InlineData(true, 2, 0)]
    [InlineData(false, 1, 1)]
    public void Weights_have_a_mean_of_1_in_each_image_even_a_flat_one(bool reliability, double textured, double flat)
    {
        var detail = zeros(2, 1, 64, 64);
        detail[0].narrow(-1, 0, 32).fill_(0.5);

        var weights = new Network(new([], reliability, 1, false), parameters, TinyModel.Cpu).Weights(detail);

        Assert.Equal(textured, (float)weights[0, 0, 8, 7], 1e-3);
        Assert.Equal(flat, (float)weights[0, 0, 8, 8], 1e-3);
        Assert.Equal(1, (float)weights[1, 0, 8, 8], 1e-3);
    }

    [Fact]
    public void Losses_and_pooling_leave_out_the_border()
    {
        var map = full([1, 1, 10, 10], 100f);
        Detail.Inner(map).copy_(Tensors.From([1, 2, 1, 4], 2, 2));
        var twos = full_like(map, 2);

        Assert.Equal((4 + 0 + 4 + 16) / 4f, Losses.Error(map, twos, twos).item<float>());
        Assert.Equal(((0 + 4) / 2f) + ((1 + 9) / 2f), Losses.TotalVariation(map).item<float>());
        Assert.Equal(2 * 2 * 2f, new ErrorMaps(map, twos, twos).Pooled().item<float>());
    }

    [Fact]
    public void Patches_are_cut_at_any_pixel_and_mirrored()
    {
        var plane = Plane.Of(arange(20f).reshape(1, 4, 5));

        var patches = plane.Cut([new(Left: 1, Top: 2, Width: 3, Height: 2, Mirrored: true), new(2, 0, 3, 2, false)]);

        Assert.Equal([13, 12, 11, 18, 17, 16, 2, 3, 4, 7, 8, 9], patches.ToFloats());
    }

    [Fact]
    public void The_paper_recipe_has_the_papers_network_and_schedule()
    {
        var settings = DeepBqaSettings.Read(MethodTable.LoadRecipe("deepbqa/paper"));

        var shapes = settings.Architecture.Shapes();
        Assert.Equal(
            [48, 48, 64, 64, 64, 64, 128, 128, 1],
            Enumerable.Range(1, 9).Select(layer => shapes[$"sensitivity.conv{layer}.weight"][0]));
        Assert.Equal([4, 1], shapes["regressor.fc1.weight"]);
        PatchStageSettings[] stages = [settings.Error, settings.Sensitivity];
        Assert.Equal([(40, 0, 5e-4), (60, 0, 2e-4)], stages.Select(each => (each.Epochs, each.MaxSteps, each.Rate)));
        Assert.All(stages.Select(stage => stage.Optimisation), each => Assert.Equal(
            (OptimiserKind.NAdam, 5e-3, 1.0, 1.0),
            (each.Kind, each.WeightDecay, each.RateFactor(0, 60, 1), each.RateFactor(59, 60, 1))));
    }

    [Theory]
    [InlineData("network.widths=8,8", "List 8")]
    [InlineData("network.widths=8,8,8,8,8,8,8,-8", "from 1 to 512")]
    [InlineData("error.patch=66", "multiple of 4")]
    [InlineData("error.epochs=0", "from 1")]
    public void Settings_that_cannot_work_are_refused(string setting, string advice) =>
        Assert.Contains(
            advice, Assert.Throws<BiqaException>(() => MethodTable.LoadRecipe("deepbqa/quick", [setting])).Message);

    private static RgbImage Grey(int width, int height, Func<int, int, int> level) => new(
        width, height,
        [.. Enumerable.Range(0, width * height * 3).Select(at => (byte)level(at / 3 % width, at / 3 / width))]);
}
