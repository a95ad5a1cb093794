using HyperIqa.Core.Synthesis;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Tests.Synthesis;

/// <summary>The rows of a set, without its pixels.</summary>
internal static class PlannedSet
{
    public static List<SynthImage> Of(SynthSettings settings, int references) =>
    [
        .. Enumerable.Range(0, references).SelectMany(reference =>
        {
            var random = SeededRandom.For(0, "plan", reference);
            return MixturePlan.Draw(settings, random).Prepend([])
                .Select(steps => Image($"r{reference}", DistortionStep.Format(steps), random.Next(1000) / 1024.0));
        }),
    ];

    /// <summary>All six agents see one <paramref name="quality"/>, from 0 to 1, each in its own direction.</summary>
    public static SynthImage Image(string reference, string steps, double quality) => new(
        $"images/{reference}/{steps}.png",
        $"images/{reference}/pristine.png",
        DistortionStep.Parse(steps)!,
        [.. new[] { quality, quality, 1 - quality, quality, 1 - quality, 1 - quality }.Select(SynthTables.Round)]);
}
