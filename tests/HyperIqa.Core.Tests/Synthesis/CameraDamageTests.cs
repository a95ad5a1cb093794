using HyperIqa.Core.Synthesis.Damage;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;
using static HyperIqa.Core.Tests.Synthesis.Measure;

namespace HyperIqa.Core.Tests.Synthesis;

public class CameraDamageTests
{
    private static readonly int[] Seeds = [.. Enumerable.Range(1, 8)];

    public static TheoryData<string> Kinds => [.. Names];

    public static TheoryData<string> GradedKinds => [.. Names.Except(["flat-frame"])];

    [Theory]
    [InlineData(Fault.Noisy, "sensor-noise")]
    [InlineData(Fault.Compressed, "compression")]
    [InlineData(Fault.LowContrast, "lost-contrast")]
    public void The_built_in_model_fails_severe_damage_under_its_own_name(Fault fault, string kind)
    {
        var photo = ImageReader.Read(Repository.Sample("coffee.png"));
        var random = SeededRandom.For(0, kind);
        var damaged = Family(kind).Apply(photo, 1, random.NextDouble);
        using var model = QualityModel.Open(new() { Explain = true });

        var result = model.Assess(ImageSource.FromPixels(damaged.Pixels, damaged.Width, damaged.Height));

        Assert.InRange(result.Score, 0, 40);
        Assert.Equal(fault, result.Faults[0]);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_random_numbers_alone_decide_the_result(string kind)
    {
        var before = Photo.Pixels.ToArray();
        Assert.Equal(Damage(kind, 0.5, seed: 1).Pixels, Damage(kind, 0.5, seed: 1).Pixels);
        Assert.True(Seeds.Select(seed => Mean(Damage(kind, 0.5, seed))).Distinct().Count() > 1);
        Assert.Equal(before, Photo.Pixels);
    }

    [Theory]
    [MemberData(nameof(GradedKinds))]
    public void More_strength_takes_a_photo_further_from_itself(string kind) => Assert.All(Seeds, seed =>
    {
        double[] strengths = [0, 0.3, 0.6, 1];
        double[] distances = [0, .. strengths.Select(each => Pictures.Distance(Photo, Damage(kind, each, seed)))];
        Assert.All(distances.Zip(distances.Skip(1)), pair => Assert.True(pair.First < pair.Second));
    });

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Any_size_is_kept_whatever_the_random_numbers(string kind)
    {
        foreach (var (width, height) in new[] { (1, 1), (2, 37), (41, 3) })
        {
            foreach (var random in new[] { () => 0, () => Math.BitDecrement(1), Seeded(1), Seeded(2) })
            {
                var damaged = Family(kind).Apply(Flat(width, height, 90), 1, random);
                var image = CameraDamage.Finish(damaged, random);
                Assert.Equal((width, height, width * height * 3), (image.Width, image.Height, image.Pixels.Length));
            }
        }
    }

    [Theory]
    [InlineData("defocus", 0, 0.3)]
    [InlineData("shake", 0, 0.6)]
    [InlineData("enlarging", 0, 0.3)]
    [InlineData("sensor-noise", 3, 30)]
    [InlineData("oversharpening", 3, 30)]
    public void Fine_detail_changes_by_this_factor_in_a_ruined_photo(string kind, double least, double most) =>
        Assert.All(Ruined(kind), image => Assert.InRange(Detail(image) / Detail(Photo), least, most));

    [Fact]
    public void Ruined_tones_are_nearly_black_or_white_or_even()
    {
        Assert.All(Ruined("underexposure"), image => Assert.InRange(Mean(image), 3, 30));
        Assert.All(Ruined("overexposure"), image => Assert.InRange(Mean(image), 220, 254.9));
        Assert.All(Ruined("lost-contrast"), image => Assert.InRange(Deviation(image) / Deviation(Photo), 0.1, 0.4));
    }

    [Theory]
    [InlineData("defocus")]
    [InlineData("shake")]
    public void Blur_mixes_linear_light(string kind)
    {
        // Half of the light of level 200 is level 146, where the mean of the coded values is 100.
        byte[] squares = [.. Enumerable.Range(0, 101 * 101 * 3).Select(at => (byte)(at / 3 % 2 * 200))];
        var blurred = Family(kind).Apply(new RgbImage(101, 101, squares), 0.6, Seeded(1));
        Assert.InRange(Mean(blurred.Crop(30, 30, 40, 40)), 144, 148);
    }

    [Fact]
    public void A_disc_spreads_a_dot_evenly_over_its_area()
    {
        var dot = new FloatImage(21, 21, new float[21 * 21 * 3]);
        dot.Values[((10 * 21) + 10) * 3] = 1;
        var disc = Convolution.Disc(dot, radius: 5);

        float At(int x, int y) => disc.Values[(((10 + y) * 21) + 10 + x) * 3];
        Assert.Equal(1, disc.Values.Sum(), tolerance: 1e-5);
        Assert.All([At(0, 0), At(4, 0), At(-4, 0), At(0, 4), At(-3, -2)], value =>
            Assert.Equal(1 / (25 * Math.PI), value, tolerance: 1e-4));
        Assert.All([At(6, 0), At(-6, 0), At(0, -6), At(5, 5)], value => Assert.Equal(0, value, tolerance: 1e-6));
    }

    [Fact]
    public void Every_level_survives_the_trip_through_linear_light()
    {
        var levels = new RgbImage(256, 1, [.. Enumerable.Range(0, 768).Select(at => (byte)(at / 3))]);
        Assert.Equal(levels.Pixels, FloatImage.Linear(levels).RoundLinear().Pixels);
    }

    [Fact]
    public void A_flat_frame_keeps_nothing_of_the_photo() => Assert.All(Enumerable.Range(1, 40), seed =>
    {
        var frame = Damage("flat-frame", 0.3, seed);
        var ofAnother = CameraDamage.FlatFrame.Apply(Flat(144, 96, 7), 0.3, Seeded(seed));
        Assert.Equal(frame.Pixels, ofAnother.Pixels);
        Assert.InRange(Detail(frame.Crop(0, 0, 144, 12)), 0, 1);
    });

    [Fact]
    public void A_cut_short_frame_has_one_colour_in_place_of_half_the_photo() =>
        Assert.All(Ruined("part-flat-frame"), image =>
        {
            var changed = image.Pixels.Chunk(3).Zip(Photo.Pixels.Chunk(3))
                .Where(pair => !pair.First.SequenceEqual(pair.Second))
                .Select(pair => Convert.ToHexString(pair.First))
                .ToList();
            Assert.Single(changed.Distinct());
            Assert.InRange(changed.Count / (144.0 * 96), 0.38, 0.72);
        });

    [Fact]
    public void The_last_steps_are_mild_and_sometimes_all_left_out()
    {
        var distances = Enumerable.Range(1, 20)
            .Select(seed => Pictures.Distance(Photo, CameraDamage.Finish(Photo, Seeded(seed))))
            .ToList();
        Assert.InRange(distances.Average(), 1, 5);
        Assert.InRange(distances.Max(), 1, 8);
        Assert.Equal(Photo.Pixels, CameraDamage.Finish(Photo, () => 0.99).Pixels);
    }

    [Theory]
    [InlineData(-0.1)]
    [InlineData(1.1)]
    [InlineData(double.NaN)]
    public void A_strength_out_of_range_is_refused(double strength) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => Damage("defocus", strength, seed: 1));

    private static IEnumerable<string> Names => CameraDamage.All.Select(family => family.Name);

    private static DamageFamily Family(string name) => CameraDamage.All.Single(family => family.Name == name);

    private static IEnumerable<RgbImage> Ruined(string kind) => Seeds.Select(seed => Damage(kind, 0.6, seed));

    private static RgbImage Damage(string kind, double strength, int seed) =>
        Family(kind).Apply(Photo, strength, Seeded(seed));
}
