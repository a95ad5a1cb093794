using System.Numerics;
using HyperIqa.Core.Synthesis.Distortions;
using static HyperIqa.Core.Tests.Synthesis.Measure;

namespace HyperIqa.Core.Tests.Synthesis;

public class OverlayTests
{
    public static TheoryData<string> Kinds => [.. Enum.GetNames<OverlayKind>()];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void An_overlay_marks_a_copy_and_leaves_much_of_the_photo_as_it_was(string name)
    {
        var kind = Enum.Parse<OverlayKind>(name);
        var before = Photo.Pixels.ToArray();
        var shares = Enumerable.Range(1, 60)
            .Select(seed => ShareChanged(Photo, Overlays.Apply(Photo, kind, Seeded(seed))))
            .ToList();
        Assert.All(shares, share => Assert.InRange(share, 0.001, 0.8));
        Assert.InRange(shares.Average(), 0.005, 0.3);
        Assert.Equal(Overlays.Apply(Photo, kind, Seeded(1)).Pixels, Overlays.Apply(Photo, kind, Seeded(1)).Pixels);
        Assert.Equal(before, Photo.Pixels);
    }

    [Fact]
    public void Any_size_is_kept_whatever_the_random_numbers()
    {
        Func<double>[] sources = [() => 0, () => Math.BitDecrement(1), .. Enumerable.Range(1, 200).Select(Seeded)];
        foreach (var (width, height) in new[] { (1, 1), (2, 37), (41, 3) })
        {
            Assert.All(sources, random =>
                Assert.Equal(width * height * 3, Overlays.Apply(Flat(width, height, 90), random).Pixels.Length));
        }
    }

    [Fact]
    public void A_line_covers_each_pixel_by_its_share()
    {
        var canvas = Flat(9, 5, 0);
        var stencil = new Stencil(9, 5);
        stencil.AddLine(new Vector2(0, 2.5f), new Vector2(9, 2.5f), radius: 0.75f);
        stencil.Paint(canvas, Colour.White);
        Assert.Equal([0, 64, 255, 64, 0], Enumerable.Range(0, 5).Select(y => (int)canvas.Pixels[((y * 9) + 4) * 3]));
    }

    [Fact]
    public void Text_is_centred_and_as_wide_as_it_was_fitted_to()
    {
        var canvas = Flat(200, 60, 0);
        var stencil = new Stencil(200, 60);
        new Lettering(Height: 50, PenRadius: 1).FittedTo("Hello all", 120).Write(stencil, "Hello all", new(100, 30));
        stencil.Paint(canvas, Colour.White);
        var inked = Enumerable.Range(0, 200 * 60).Where(at => canvas.Pixels[at * 3] > 127).Select(at => at % 200);
        Assert.Equal((40, 159), (inked.Min(), inked.Max()));
    }
}
