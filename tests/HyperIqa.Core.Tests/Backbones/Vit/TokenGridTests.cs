using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using HyperIqa.Scoring.Backbones.Vit;
using HyperIqa.Scoring.Methods.Kernel;

namespace HyperIqa.Core.Tests.Backbones.Vit;

public sealed class TokenGridTests
{
    private const int Side = VitLayout.PatchSide;

    [Theory]
    [InlineData(512, 384, 1, 21, 15)]
    [InlineData(3000, 4000, 1, 15, 21)]
    [InlineData(6000, 1000, 3, 23, 11)]
    [InlineData(60_000, 1000, TokenGrid.MaxTilesAlong, 33, 11)]
    [InlineData(100, 70, 1, 6, 4)]
    [InlineData(1, 1, 1, 1, 1)]
    public void With_320_tokens_images_become_these_tiles(int width, int height, int count, int columns, int rows)
    {
        var grid = new TokenGrid(320);

        var tiles = grid.Tiles(Blank(grid.SizeFor(width, height))).ToList();

        Assert.Equal(count, tiles.Count);
        Assert.All(tiles, each => Assert.Equal((columns * Side, rows * Side), (each.Tile.Width, each.Tile.Height)));
    }

    [Fact]
    public void An_image_is_never_enlarged_beyond_a_patch_and_a_turn_only_swaps_its_sides() =>
        ForRandomCases(count: 5000, longest: 60_000, (grid, width, height) =>
        {
            var size = grid.SizeFor(width, height);

            Assert.InRange(size.Width, 1, Math.Max(width, Side));
            Assert.InRange(size.Height, 1, Math.Max(height, Side));
            Assert.Equal((size.Height, size.Width), grid.SizeFor(height, width));
        });

    [Fact]
    public void Tiles_are_few_and_small_and_lie_inside_the_image_from_edge_to_edge() =>
        ForRandomCases(count: 400, longest: 3000, (grid, width, height) =>
        {
            var image = Blank(grid.SizeFor(width, height));

            var tiles = grid.Tiles(image).ToList();

            Assert.InRange(tiles.Count, 1, grid.ShortSide is null ? TokenGrid.MaxTilesAlong : 24 * 24);
            Assert.Distinct(tiles.Select(each => each.Corner));
            var (across, down) = Assert.Single(tiles.Select(each => (each.Tile.Width, each.Tile.Height)).Distinct());
            Assert.Equal((0, 0), (across % Side, down % Side));
            Assert.InRange(across * down / (Side * Side), 1, TokenGrid.Slack * grid.Tokens);
            int[] margins =
            [
                tiles.Min(each => each.Corner.Left),
                tiles.Min(each => each.Corner.Top),
                Math.Max(image.Width, Side) - across - tiles.Max(each => each.Corner.Left),
                Math.Max(image.Height, Side) - down - tiles.Max(each => each.Corner.Top),
            ];
            Assert.All(margins, margin => Assert.InRange(margin, 0, Side / 2));
        });

    /// <summary>Each number is as likely to be small as large. The seed fixes every case, not only the first.</summary>
    private static void ForRandomCases(int count, int longest, Action<TokenGrid, int, int> check)
    {
        var random = SeededRandom.For(0, "grids");
        int Between(double least, double most) => (int)(least * Math.Pow(most / least, random.NextDouble()));
        var cases = Enumerable.Range(0, count).Select(index => (
            Grid: new TokenGrid(
                Between(KernelForm.MinTokens, KernelForm.MaxTokens + 1),
                (index % 4) switch { 0 => int.MaxValue, 1 => Between(1, longest), _ => null }),
            Width: Between(1, longest),
            Height: Between(1, longest)));
        Assert.All(cases, each => check(each.Grid, each.Width, each.Height));
    }

    private static RgbImage Blank((int Width, int Height) size) =>
        new(size.Width, size.Height, new byte[size.Width * size.Height * 3]);
}
