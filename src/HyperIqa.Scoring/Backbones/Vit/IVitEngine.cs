using HyperIqa.Data.Images;

namespace HyperIqa.Scoring.Backbones.Vit;

/// <param name="block">Counted from the first that gives features.</param>
/// <param name="tokens">[rows, columns, channels]. It is valid during the call only.</param>
internal delegate void BlockListener(int block, ReadOnlySpan<float> tokens);

/// <summary>A vision transformer that is ready to run. Several threads may use it at once.</summary>
internal interface IVitEngine : IDisposable
{
    VitWeights Weights { get; }

    /// <summary>Two engines with the same name give the same bits.</summary>
    string Arithmetic { get; }

    /// <param name="tile">In whole patches.</param>
    /// <param name="listener">Hears each of <see cref="VisionTransformer.Run"/>'s results, in order.</param>
    void Run(RgbImage tile, BlockListener listener);
}
