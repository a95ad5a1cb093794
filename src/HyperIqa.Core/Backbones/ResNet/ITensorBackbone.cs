using static TorchSharp.torch;

namespace HyperIqa.Core.Backbones.ResNet;

/// <summary>A backbone that runs in libtorch.</summary>
internal interface ITensorBackbone : IDisposable
{
    /// <summary>
    /// Gives each layer's output as soon as it is ready, so that the caller can pool it and let it go.
    /// </summary>
    /// <param name="pixels">[images, height, width, 3] bytes</param>
    /// <param name="tap">Takes the layer's index from 0, and [images, height, width, channels].</param>
    /// <returns>The output of layer4.</returns>
    Tensor Run(Tensor pixels, Action<int, Tensor> tap);
}
