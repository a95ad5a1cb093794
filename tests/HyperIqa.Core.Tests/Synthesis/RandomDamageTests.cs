using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Faults;
using static HyperIqa.Core.Tests.Synthesis.Measure;

namespace HyperIqa.Core.Tests.Synthesis;

public class RandomDamageTests
{
    private static readonly RgbImage Page = ImageReader.Read(Repository.Fixture("sound/half-page.png"));

    [Theory]
    [InlineData("defocus")]
    [InlineData("finger")]
    [InlineData("channel-gains")]
    [InlineData("stream-smear")]
    public void A_ruined_photo_has_the_fault_of_its_family_and_no_other(string name)
    {
        var severities = Apply(Photo, name, 0.7).Severities;
        Assert.InRange(severities[FaultOutputs.OutputOf(Family(name).Fault)], 0.9f, 1);
        Assert.Single(severities, severity => severity > 0);
    }

    [Fact]
    public void Severity_follows_strength() => Assert.Equal(0.5, Apply(Photo, "defocus", 0.3).Severities.Max(), 0.01);

    [Fact]
    public void A_blurred_page_is_blurred() =>
        Assert.Equal(1, Apply(Page, "defocus", 0.6).Severities[(int)Fault.Blurry]);

    [Fact]
    public void A_tinted_page_is_not_called_ruined() =>
        Assert.InRange(Apply(Page, "channel-gains", 0.6).Severities.Max(), 0, 0.2f);

    [Fact]
    public void Damage_that_cannot_be_seen_has_no_severity()
    {
        var damaged = Apply(Flat(80, 64, 120), "double-image", 1);
        Assert.Equal(0, damaged.Severities.Max());
        Assert.False(damaged.IsAsIntended);
    }

    [Fact]
    public void A_second_family_sometimes_follows_and_comes_only_from_those_given()
    {
        var applied = Enumerable.Range(1, 30)
            .Select(seed => RandomDamage.Apply(Photo, [Family("strap")], Family("echoes"), 0.6, Seeded(seed)))
            .Select(damaged => string.Join(' ', damaged.Families.Select(family => family.Name)));
        Assert.Equal(["echoes", "echoes strap"], applied.Distinct().Order());
    }

    [Fact]
    public void An_unchanged_copy_is_repeatable_never_larger_and_about_as_bright()
    {
        var photo = Resampler.Resize(Photo, 330, 220);
        foreach (var seed in Enumerable.Range(1, 16))
        {
            var copy = HarmlessChanges.Apply(photo, Seeded(seed));
            Assert.Equal(copy.Pixels, HarmlessChanges.Apply(photo, Seeded(seed)).Pixels);
            Assert.InRange(copy.ShortSide, 160, photo.ShortSide);
            Assert.Equal(Mean(photo), Mean(copy), 5.0);
        }
    }

    private static DamageFamily Family(string name) => DamageFamily.All.Single(family => family.Name == name);

    private static DamagedImage Apply(RgbImage image, string name, double strength) =>
        RandomDamage.Apply(image, [], Family(name), strength, Seeded(1));
}
