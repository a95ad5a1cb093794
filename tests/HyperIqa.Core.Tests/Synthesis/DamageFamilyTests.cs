using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Data.Images;
using static HyperIqa.Core.Tests.Synthesis.Measure;

namespace HyperIqa.Core.Tests.Synthesis;

public class DamageFamilyTests
{
    public static TheoryData<string> Names => [.. DamageFamily.All.Select(family => family.Name)];

    public static TheoryData<string> GradedNames =>
        [.. DamageFamily.All.Select(family => family.Name).Except(["flat-frame"])];

    [Fact]
    public void Names_are_distinct_and_in_kebab_case_and_every_fault_has_a_family()
    {
        Assert.Distinct(DamageFamily.All.Select(family => family.Name));
        Assert.All(DamageFamily.All, family => Assert.Matches("^[a-z0-9]+(-[a-z0-9]+)*$", family.Name));
        Assert.Equal(
            Enum.GetValues<Fault>().Except([Fault.Small]), DamageFamily.All.Select(family => family.Fault).Distinct());
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void The_random_numbers_alone_decide_the_result(string name)
    {
        var before = Photo.Pixels.ToArray();
        Assert.Equal(Apply(name, Photo, 0.6, seed: 1).Pixels, Apply(name, Photo, 0.6, seed: 1).Pixels);
        Assert.Equal(before, Photo.Pixels);
    }

    [Theory]
    [MemberData(nameof(GradedNames))]
    public void More_strength_takes_a_photo_further_from_itself(string name)
    {
        // On a photo this small, two weak strengths can round to the same radius.
        Assert.True(Distance(0) <= Distance(0.3));
        Assert.True(Distance(0.3) < Distance(0.8));

        double Distance(double strength) =>
            Enumerable.Range(1, 4).Sum(seed => Pictures.Distance(Photo, Apply(name, Photo, strength, seed)));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Small_odd_and_flat_images_keep_their_size(string name)
    {
        RgbImage[] images = [Flat(64, 64, 0), Flat(65, 301, 255), Photo.Crop(0, 0, 143, 67)];
        foreach (var (index, image) in images.Index())
        {
            var damaged = Apply(name, image, strength: index / 2.0, seed: index);
            Assert.Equal((image.Width, image.Height), (damaged.Width, damaged.Height));
            Assert.Equal(image.Pixels.Length, damaged.Pixels.Length);
        }
    }

    [Theory]
    [InlineData(-0.1)]
    [InlineData(1.1)]
    [InlineData(double.NaN)]
    public void A_strength_out_of_range_is_refused(double strength) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => Apply("echoes", Photo, strength, seed: 1));

    private static RgbImage Apply(string name, RgbImage image, double strength, int seed) =>
        DamageFamily.All.Single(family => family.Name == name).Apply(image, strength, Seeded(seed));
}
