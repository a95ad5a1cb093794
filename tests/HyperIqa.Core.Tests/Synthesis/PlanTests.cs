using HyperIqa.Core.Synthesis;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Tests.Synthesis;

public class PlanTests
{
    [Theory]
    [InlineData(50, 4, new[] { 20, 15, 10, 5 })]
    [InlineData(20, 4, new[] { 8, 6, 4, 2 })]
    [InlineData(7, 4, new[] { 3, 2, 1, 1 })]
    [InlineData(125, 4, new[] { 50, 38, 25, 12 })]
    [InlineData(126, 4, new[] { 50, 38, 25, 13 })]
    [InlineData(14, 2, new[] { 8, 6 })]
    [InlineData(50, 1, new[] { 50 })]
    public void Mixtures_keep_the_shares_of_the_paper_and_never_repeat(int count, int most, int[] expected)
    {
        var plan = Plan(new SynthSettings { PerReference = count, MaxMixture = most });
        Assert.Equal(expected, plan.CountBy(steps => steps.Length).Select(each => each.Value));
        Assert.Distinct(plan.Select(DistortionStep.Format));
        Assert.All(plan, steps => Assert.Distinct(steps.Select(step => step.Type)));
    }

    [Fact]
    public void Fifty_images_hold_two_levels_of_every_type()
    {
        var singles = Plan(new SynthSettings()).Where(steps => steps.Length == 1);
        Assert.Equal(Enumerable.Repeat(2, 10), singles.CountBy(steps => steps[0].Type).Select(each => each.Value));
    }

    [Fact]
    public void All_levels_gives_each_level_of_the_chosen_types_alone() => Assert.Equal(
        "noise-1 noise-2 noise-3 noise-4 noise-5 jpeg-1 jpeg-2 jpeg-3 jpeg-4 jpeg-5".Split(' '),
        Plan(new SynthSettings { Types = [Distortion.Named("noise")!, Distortion.Named("jpeg")!] }.WithAllLevels())
            .Select(DistortionStep.Format));

    [Fact]
    public void Any_number_of_types_can_fill_its_largest_plan()
    {
        for (var types = 1; types <= Distortion.All.Count; types++)
        {
            var settings = new SynthSettings { Types = [.. Distortion.All.Take(types)] };
            var plan = Plan(settings with { PerReference = settings.MaxPerReference });
            Assert.Equal(5 * types, plan.Count(steps => steps.Length == 1));
        }
    }

    [Fact]
    public void Pairs_are_of_the_four_kinds_in_the_shares_of_the_paper()
    {
        var images = PlannedSet.Of(new SynthSettings(), references: 10);
        var pairs = PairSampler.Sample(images, PairSampler.DefaultCount(50), seed: 0);
        Assert.Equal([100, 440, 250, 110], Counts(pairs));
        Assert.Distinct(pairs.Select(pair => (Math.Min(pair.First, pair.Second), Math.Max(pair.First, pair.Second))));
        Assert.InRange(pairs.Count(pair => pair.First < pair.Second), 400, 500);
        Assert.All(pairs, pair =>
        {
            var (first, second) = (images[pair.First], images[pair.Second]);
            var sameTypes = first.Steps.Select(step => step.Type).SequenceEqual(second.Steps.Select(step => step.Type));
            Assert.Equal(pair.Kind == PairKind.Level, sameTypes);
            Assert.Equal(pair.Kind == PairKind.Reference, first.Reference != second.Reference);
            Assert.Equal(pair.Kind == PairKind.Pristine, first.Steps.Count == 0 || second.Steps.Count == 0);
            Assert.NotEqual(first.Name, second.Name);
        });
    }

    [Fact]
    public void Many_pairs_of_few_images_keep_the_shares() => Assert.Equal(
        [440, 1960, 1120, 480],
        Counts(PairSampler.Sample(PlannedSet.Of(new SynthSettings { PerReference = 20 }, 10), 400, seed: 0)));

    [Fact]
    public void One_reference_has_no_pairs_across_references() =>
        Assert.Equal([10, 44, 0, 11], Counts(PairSampler.Sample(PlannedSet.Of(new SynthSettings(), 1), 90, seed: 0)));

    private static List<DistortionStep[]> Plan(SynthSettings settings) =>
        MixturePlan.Draw(settings, SeededRandom.For(0, "plan"));

    private static IEnumerable<int> Counts(List<SynthPair> pairs) =>
        Enum.GetValues<PairKind>().Select(kind => pairs.Count(pair => pair.Kind == kind));
}
