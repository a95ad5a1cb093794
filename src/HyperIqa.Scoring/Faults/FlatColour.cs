using HyperIqa.Data.Images;
using HyperIqa.Scoring.Onnx;
using static Onnx.TensorProto.Types;

namespace HyperIqa.Scoring.Faults;

/// <summary>
/// An image of one colour is blank, whatever a regression says. Under about 100 pixels it has too few tokens to look
/// like the blank frames that a model learnt from.
/// </summary>
internal static class FlatColour
{
    /// <summary>The levels of a channel may differ by this much, as with a sensor's noise or a codec's.</summary>
    private const int Tolerance = 8;

    public static bool Fills(RgbImage image)
    {
        Span<byte> least = [255, 255, 255], most = [0, 0, 0];
        for (var at = 0; at < image.Pixels.Length; at++)
        {
            least[at % 3] = Math.Min(least[at % 3], image.Pixels[at]);
            most[at % 3] = Math.Max(most[at % 3], image.Pixels[at]);
            if (most[at % 3] - least[at % 3] > Tolerance)
                return false;
        }
        return true;
    }

    /// <summary>Gives the same answer in standard graph nodes.</summary>
    /// <param name="images">[images, height, width, 3], as bytes</param>
    /// <returns>[images]: 1 where one colour fills the image, and otherwise 0</returns>
    public static OnnxValue Fills(OnnxValue images)
    {
        static OnnxValue Reduce(OnnxValue values, string type, params long[] axes) =>
            values.ApplyWith(type, ("axes", axes), ("keepdims", 0));
        var levels = images.Cast(DataType.Float);
        var spread = Reduce(Reduce(levels, "ReduceMax", 1, 2) - Reduce(levels, "ReduceMin", 1, 2), "ReduceMax", 1);
        return spread.Apply("LessOrEqual", images.Graph.Scalar((double)Tolerance)).Cast(DataType.Float);
    }
}
