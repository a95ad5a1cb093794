using HyperIqa.Core.Synthesis.Drawing;
using HyperIqa.Data.Images;
using static HyperIqa.Core.Tests.Synthesis.Measure;

namespace HyperIqa.Core.Tests.Synthesis;

public class NonPhotoTests
{
    public static TheoryData<string> Kinds => [.. Enum.GetNames<NonPhotoKind>()];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_random_numbers_alone_decide_the_result(string kind) =>
        Assert.True(Draw(kind, seed: 1).Pixels.AsSpan().SequenceEqual(Draw(kind, seed: 1).Pixels));

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Pictures_vary_in_size_and_are_never_empty(string kind)
    {
        var pictures = Enumerable.Range(1, 10).Select(seed => Draw(kind, seed)).ToList();
        Assert.True(pictures.DistinctBy(picture => (picture.Width, picture.Height)).Count() > 5);
        Assert.All(pictures, picture =>
        {
            Assert.InRange(picture.Width, 64, 1024);
            Assert.InRange(picture.Height, 64, 1024);
            Assert.Equal(20, picture.Pixels.Distinct().Take(20).Count());
        });
    }

    private static RgbImage Draw(string kind, int seed) =>
        NonPhoto.Draw(Enum.Parse<NonPhotoKind>(kind), () => Photo, Seeded(seed));
}
