using HyperIqa.Core.Runtime;
using static TorchSharp.torch;

namespace HyperIqa.Core.Backbones;

/// <summary>The values that each channel of one of a float backbone's tensors takes on some photos.</summary>
/// <param name="Low">0 or less.</param>
/// <param name="High">0 or more.</param>
internal sealed record ChannelRanges(float[] Low, float[] High, float[] Mean)
{
    /// <summary>A channel's range holds all its values in this share of the photos. The rest may be clipped.</summary>
    private const double Coverage = 0.9;

    /// <param name="values">[…, channels], of one photo</param>
    public static ChannelRanges Of(Tensor values)
    {
        using var scope = NewDisposeScope();
        var places = values.reshape(-1, values.size(-1));
        return new(places.amin([0]).ToFloats(), places.amax([0]).ToFloats(), places.mean([0]).ToFloats());
    }

    public static ChannelRanges Join(List<ChannelRanges> photos)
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
