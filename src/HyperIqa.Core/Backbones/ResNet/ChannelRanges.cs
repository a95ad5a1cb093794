using HyperIqa.Core.Runtime;
using HyperIqa.Data.Images;
using HyperIqa.Scoring.Backbones.ResNet;
using static TorchSharp.torch;

namespace HyperIqa.Core.Backbones.ResNet;

/// <summary>The values that each channel of one of a float backbone's tensors takes on some photos.</summary>
/// <param name="Low">0 or less.</param>
/// <param name="High">0 or more.</param>
internal sealed record ChannelRanges(float[] Low, float[] High, float[] Mean)
{
    /// <summary>A channel's range holds all its values in this share of the photos. The rest may be clipped.</summary>
    private const double Coverage = 0.9;

    /// <param name="done">Is told of each photo that has been run.</param>
    /// <returns>By the names of <see cref="ResNet.Observer"/>.</returns>
    public static Dictionary<string, ChannelRanges> Measure(
        BackboneWeights weights, IEnumerable<RgbImage> photos, Action done)
    {
        Dictionary<string, List<ChannelRanges>> seen = [];
        void Observe(string name, Tensor map)
        {
            using var scope = NewDisposeScope();
            var places = map.reshape(-1, map.size(-1));
            seen.TryAdd(name, []);
            seen[name].Add(new(places.amin([0]).ToFloats(), places.amax([0]).ToFloats(), places.mean([0]).ToFloats()));
        }

        // On one thread of the CPU, so that the result does not depend on how the rest of the training computes.
        var compute = new Compute(CPU, ScalarType.Float32, Threads: 1);
        Compute.UseThreads(1);
        using var network = new ResNet(weights.Layout, weights.Tensors, prefix: "", compute) { Observer = Observe };
        foreach (var photo in photos)
        {
            using var scope = NewDisposeScope();
            network.Run(Tensors.From([photo]), (_, _) => { });
            done();
        }
        return seen.ToDictionary(pair => pair.Key, pair => Join(pair.Value));
    }

    private static ChannelRanges Join(List<ChannelRanges> photos)
    {
        float[] Each(Func<int, float> ofChannel) => [.. Enumerable.Range(0, photos[0].Mean.Length).Select(ofChannel)];
        float Covering(Func<ChannelRanges, float> extent) =>
            Math.Max(0, photos.Select(extent).Order().ElementAt((int)Math.Ceiling(Coverage * (photos.Count - 1))));
        return new ChannelRanges(
            Each(channel => -Covering(photo => -photo.Low[channel])),
            Each(channel => Covering(photo => photo.High[channel])),
            Each(channel => photos.Average(photo => photo.Mean[channel])));
    }
}
