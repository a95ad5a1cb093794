using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using HyperIqa.Scoring.ModelFiles;
using HyperIqa.Scoring.Onnx;
using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Regression;

/// <summary>
/// Runs a regression in <see cref="RbfLayout"/>. No sum runs across a vector's lanes, so every processor gives the same
/// bits. Several threads may use it at once.
/// </summary>
internal sealed class RbfRegression(RbfLayout layout, IReadOnlyDictionary<string, StoredTensor> tensors)
{
    private readonly float[] mean = tensors[layout.Mean].ToFloats(), gain = tensors[layout.Gain].ToFloats();
    private readonly ReadOnlyMemory<byte> axes = tensors[layout.Axes].Data;
    private readonly float[] centres = tensors[layout.Centres].ToFloats();
    private readonly float[] weights = tensors[layout.Weights].ToFloats(), bias = tensors[layout.Bias].ToFloats();

    /// <summary>The same as standard graph nodes.</summary>
    /// <param name="features">[images, features]</param>
    /// <returns>[images, outputs]</returns>
    public static OnnxValue Export(
        RbfLayout layout, IReadOnlyDictionary<string, StoredTensor> tensors, OnnxValue features)
    {
        var layers = new OnnxLayers(features.Graph, tensors, WeightStorage.Portable);
        var axes = features.Graph.Stored(tensors[layout.Axes], layout.Axes).Cast(DataType.Float);
        var points = ((features - layers.Tensor(layout.Mean)) * layers.Tensor(layout.Gain)).Apply("MatMul", axes);
        var distances = (points.Unsqueeze(2) - layers.Tensor(layout.Centres))
            .ApplyWith("ReduceSumSquare", ("axes", new long[] { 1 }), ("keepdims", 0));
        return distances.Apply("Neg").Apply("Exp").Apply("MatMul", layers.Tensor(layout.Weights))
            + layers.Tensor(layout.Bias);
    }

    /// <returns>One number for each output.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Predict(float[] features)
    {
        var point = new float[axes.Length / mean.Length];
        var rows = MemoryMarshal.Cast<byte, sbyte>(axes.Span);
        for (var at = 0; at < mean.Length; at++)
            AddTimes(rows.Slice(at * point.Length, point.Length), (features[at] - mean[at]) * gain[at], point);

        var distances = new float[centres.Length / point.Length];
        for (var axis = 0; axis < point.Length; axis++)
            AddSquaredGaps(centres.AsSpan(axis * distances.Length, distances.Length), point[axis], distances);

        var outputs = new double[bias.Length];
        for (var centre = 0; centre < distances.Length; centre++)
        {
            var kernel = Math.Exp(-distances[centre]);
            for (var output = 0; output < outputs.Length; output++)
                outputs[output] += kernel * weights[(centre * outputs.Length) + output];
        }
        for (var output = 0; output < outputs.Length; output++)
            outputs[output] += bias[output];
        return outputs;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddTimes(ReadOnlySpan<sbyte> values, float factor, Span<float> sums)
    {
        var bytes = MemoryMarshal.Cast<sbyte, Vector<sbyte>>(values);
        var wide = MemoryMarshal.Cast<float, Vector<float>>(sums);
        for (var at = 0; at < bytes.Length; at++)
        {
            Vector.Widen(bytes[at], out var low, out var high);
            wide[4 * at] += Vector.ConvertToSingle(Vector.WidenLower(low)) * factor;
            wide[(4 * at) + 1] += Vector.ConvertToSingle(Vector.WidenUpper(low)) * factor;
            wide[(4 * at) + 2] += Vector.ConvertToSingle(Vector.WidenLower(high)) * factor;
            wide[(4 * at) + 3] += Vector.ConvertToSingle(Vector.WidenUpper(high)) * factor;
        }
        for (var at = bytes.Length * Vector<sbyte>.Count; at < values.Length; at++)
            sums[at] += values[at] * factor;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddSquaredGaps(ReadOnlySpan<float> values, float from, Span<float> sums)
    {
        var wideValues = MemoryMarshal.Cast<float, Vector<float>>(values);
        var wideSums = MemoryMarshal.Cast<float, Vector<float>>(sums);
        for (var at = 0; at < wideValues.Length; at++)
        {
            var gap = wideValues[at] - new Vector<float>(from);
            wideSums[at] += gap * gap;
        }
        for (var at = wideValues.Length * Vector<float>.Count; at < values.Length; at++)
            sums[at] += (values[at] - from) * (values[at] - from);
    }
}
