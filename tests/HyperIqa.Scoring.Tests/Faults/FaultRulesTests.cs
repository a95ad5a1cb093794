using HyperIqa.Data.Images;
using HyperIqa.Scoring.Faults;
using HyperIqa.Scoring.Patches;

namespace HyperIqa.Scoring.Tests.Faults;

public class FaultRulesTests
{
    private const double Poor = -2, Good = 1;

    [Fact]
    public void A_mild_fault_is_named_in_a_poor_photo_and_not_in_a_good_one()
    {
        var mild = Severities((Fault.Noisy, 0.25f));

        Assert.Equal([Fault.Noisy], FaultRules.Name(Poor, mild, [], 512));
        Assert.Empty(FaultRules.Name(Good, mild, [], 512));
    }

    [Fact]
    public void The_worst_comes_first_and_a_far_lesser_one_is_left_out()
    {
        var several = Severities((Fault.Blurry, 0.7f), (Fault.Dark, 1), (Fault.LowContrast, 0.3f));

        Assert.Equal([Fault.Dark, Fault.Blurry, Fault.Small], FaultRules.Name(Poor, several, [], 319));
    }

    [Fact]
    public void Full_size_patches_tell_of_texture_alone()
    {
        var patches = Severities((Fault.Compressed, 1), (Fault.Dark, 1));

        Assert.Equal([Fault.Compressed], FaultRules.Name(Good, Severities(), patches, 3000));
    }

    [Fact]
    public void Strengths_stay_between_0_and_1_and_keep_their_order_beyond_both_ends()
    {
        float[] severities = [-0.2f, -0.1f, 0, 0.5f, 1, 1.1f, 1.2f];

        var strengths = Array.ConvertAll(
            severities, severity => FaultRules.Strengths(Severities((Fault.Blurry, severity)), [], 512)[Fault.Blurry]);

        Assert.Equal(strengths.Distinct().Order(), strengths);
        Assert.Equal(0, strengths[0], 0.001);
        Assert.Equal(0.5, strengths[3], 0.001);
        Assert.Equal(1, strengths[^1], 0.001);
    }

    [Fact]
    public void A_fault_of_texture_is_as_strong_as_it_is_at_full_size()
    {
        var strengths = FaultRules.Strengths(Severities(), Severities((Fault.Noisy, 0.6f), (Fault.Dark, 1)), 3000);

        Assert.Equal(0.6, strengths[Fault.Noisy], 0.001);
        Assert.InRange(strengths[Fault.Dark], 0, 0.05);
    }

    [Fact]
    public void A_model_that_knows_no_faults_still_says_how_small_an_image_is() =>
        Assert.Equal(new(Fault.Small, 0.75), Assert.Single(FaultRules.Strengths([], [], 80)));

    [Fact]
    public void Each_fault_has_its_name() => Assert.Equal(
        "blurry dark overexposed low-contrast noisy compressed oversharpened blank small "
            + "corrupted obstructed colour-cast",
        string.Join(' ', FaultNames.All));

    [Fact]
    public void Patches_go_where_the_detail_is_and_not_where_the_noise_is()
    {
        const int side = 224;
        var image = new RgbImage(3 * side, 2 * side, new byte[18 * side * side]);
        var random = new Random(0);
        for (var at = 0; at < image.Pixels.Length; at++)
        {
            var (y, x) = Math.DivRem(at / 3, image.Width);
            var stripes = x >= 2 * side && y >= side ? x / 16 % 2 * 40 : 0;
            image.Pixels[at] = (byte)(100 + stripes + (x < side ? random.Next(60) : 0));
        }

        Assert.Equal(new Corner(2 * side, side), DetailPatches.Find(image, side)[0]);
    }

    private static float[] Severities(params (Fault Fault, float Severity)[] faults)
    {
        var severities = new float[FaultOutputs.HyperIqaCount];
        foreach (var (fault, severity) in faults)
            severities[(int)fault] = severity;
        return severities;
    }
}
