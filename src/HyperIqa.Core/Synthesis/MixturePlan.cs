using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Synthesis;

/// <summary>Chooses the distortions of one reference's images. No two images get the same.</summary>
internal static class MixturePlan
{
    public static List<DistortionStep[]> Draw(SynthSettings settings, SeededRandom random)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(settings.PerReference, settings.MaxPerReference);
        var types = settings.Types;
        var counts = settings.MixtureCounts;
        List<DistortionStep[]> plan = [.. Singles(types, counts[0], random).Select(step => new[] { step })];
        var taken = new HashSet<string>();
        for (var length = 2; length <= counts.Length; length++)
        {
            for (var end = plan.Count + counts[length - 1]; plan.Count < end;)
            {
                DistortionStep[] mixture =
                [
                    .. random.Permutation(types.Count)[..length]
                        .Select(type => new DistortionStep(types[type].Name, 1 + random.Next(Distortion.LevelCount))),
                ];
                if (taken.Add(DistortionStep.Format(mixture)))
                    plan.Add(mixture);
            }
        }
        return plan;
    }

    /// <summary>
    /// Each type in turn gives two levels, so that a small set too has pairs that differ in level alone. The paper's
    /// 20 are then two levels of every type.
    /// </summary>
    private static IEnumerable<DistortionStep> Singles(IReadOnlyList<Distortion> types, int count, SeededRandom random)
    {
        var all = random.Permutation(types.Count)
            .SelectMany(type => random.Permutation(Distortion.LevelCount)
                .Select((level, place) => (Type: type, Level: level + 1, Round: place / 2)));
        return all.OrderBy(each => each.Round).ToList()[..count]
            .Order()
            .Select(each => new DistortionStep(types[each.Type].Name, each.Level));
    }
}
