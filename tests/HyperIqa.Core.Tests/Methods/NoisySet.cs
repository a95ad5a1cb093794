using HyperIqa.Core.Synthesis;
using HyperIqa.Core.Synthesis.Distortions;
using HyperIqa.Data.Datasets;
using HyperIqa.Data.Images;
using HyperIqa.Evaluation;

namespace HyperIqa.Core.Tests.Methods;

/// <summary>A synthesised set of noisy patches, whose made-up agents all go by the level, and two photos.</summary>
internal static class NoisySet
{
    /// <param name="levels">What each reference is given, with 0 for itself. 6 is a mixture.</param>
    public static Dataset Write(TempFolder folder, string[] references, params int[] levels)
    {
        var (noise, random) = (Distortion.Named("noise")!, SeededRandom.For(0, "noise"));
        List<SynthImage> images = [];
        foreach (var (reference, level) in references.SelectMany(_ => levels, (name, level) => (name, level)))
        {
            DistortionStep[] steps =
                level == 0 ? [] : level < 6 ? [new("noise", level)] : [new("noise", 5), new("noise", 5)];
            var image = steps.Aggregate(Patch(reference), (x, step) => noise.Apply(x, step.Level, random.NextDouble));
            var name = $"images/{reference}/{level}.png";
            File.WriteAllBytes(folder[$"set/{name}"], ImageWriter.Png(image));
            double[] agents = [.. SynthSet.Agents.Select(agent => agent.HigherIsBetter ? -level : level)];
            images.Add(new SynthImage(name, $"images/{reference}/0.png", steps, agents));
        }
        var pairs =
            from first in Enumerable.Range(0, images.Count)
            from second in Enumerable.Range(0, images.Count)
            where first % levels.Length != second % levels.Length
            select new SynthPair(first, second, PairKind.Level);
        folder.Write("set/synth.json", "{}");
        SynthTables.Write(new SynthSet(folder["set"], images, [.. pairs]));
        foreach (var photo in new[] { "astronaut", "clock" })
            File.WriteAllBytes(folder[$"photos/{photo}.png"], ImageWriter.Png(Patch(photo)));
        return DatasetLoader.Load(folder["set"], new DatasetOptions());
    }

    /// <summary>The same images and references as if people had rated them, with lower for better.</summary>
    public static Dataset Rated(Dataset set) =>
        new("rated", [.. set.Images.Select(row => row with { Mos = 20 + (12 * row.Level!.Value) })], false);

    /// <summary>Copies of the images, with no references.</summary>
    public static Dataset Blind(Dataset set) => set with
    {
        Images =
        [
            .. set.Images.Select(row => row with
            {
                Path = new FileInfo(row.Path).CopyTo(Path.ChangeExtension(row.Path, "copy.png"), true).FullName,
                Reference = null,
            }),
        ],
    };

    private static RgbImage Patch(string name) =>
        ImageReader.Read(Repository.Sample($"{name}.png")).Crop(0, 0, 224, 224);
}
