using static TorchSharp.torch;

namespace HyperIqa.Core.Methods.OpinionFree;

/// <summary>Lets one step train the discriminator, and train the features to fool it (§III-B).</summary>
internal static class GradientReversal
{
    /// <summary>It grows from 0 to 1, so that an untrained discriminator does no harm.</summary>
    /// <param name="progress">The share of the stage that is done.</param>
    public static double Strength(double progress) => (2 / (1 + Math.Exp(-10 * progress))) - 1;

    /// <summary>The value of <paramref name="x"/>, with its gradient times −<paramref name="strength"/>.</summary>
    public static Tensor Apply(Tensor x, double strength) => x.detach() - ((x - x.detach()) * strength);
}
