using DataType = Onnx.TensorProto.Types.DataType;

namespace HyperIqa.Scoring.Onnx;

/// <summary>
/// A tensor of an ONNX graph. A whole number beside it becomes an int64 constant, and a fraction a float32 one.
/// Images and feature maps are [batch, channels, height, width].
/// </summary>
internal sealed record OnnxValue(OnnxGraph Graph, string Name)
{
    public static OnnxValue operator +(OnnxValue left, OnnxValue right) => left.Apply("Add", right);

    public static OnnxValue operator -(OnnxValue left, OnnxValue right) => left.Apply("Sub", right);

    public static OnnxValue operator *(OnnxValue left, OnnxValue right) => left.Apply("Mul", right);

    public static OnnxValue operator /(OnnxValue left, OnnxValue right) => left.Apply("Div", right);

    public static OnnxValue operator +(OnnxValue left, long right) => left + left.Graph.Scalar(right);

    public static OnnxValue operator -(OnnxValue left, long right) => left - left.Graph.Scalar(right);

    public static OnnxValue operator *(OnnxValue left, long right) => left * left.Graph.Scalar(right);

    public static OnnxValue operator /(OnnxValue left, long right) => left / left.Graph.Scalar(right);

    public static OnnxValue operator +(OnnxValue left, double right) => left + left.Graph.Scalar(right);

    public static OnnxValue operator *(OnnxValue left, double right) => left * left.Graph.Scalar(right);

    /// <summary>An operator that takes this as its first input, and no attributes.</summary>
    public OnnxValue Apply(string type, params OnnxValue[] others) => Graph.Node(type, [this, .. others]);

    /// <summary>An operator that takes this as its only input.</summary>
    public OnnxValue ApplyWith(string type, params (string Name, object Value)[] attributes) =>
        Graph.Node(type, [this], attributes);

    public OnnxValue Cast(DataType type) => ApplyWith("Cast", ("to", (int)type));

    public OnnxValue AtLeast(long least) => Apply("Max", Graph.Scalar(least));

    /// <summary>The length of an axis, as a scalar that is known when the graph runs.</summary>
    public OnnxValue Size(long axis) => Apply("Shape").Apply("Gather", Graph.Scalar(axis));

    /// <summary>0, 1 and so on, up to but not including this scalar.</summary>
    public OnnxValue Range() => Graph.Scalar(0).Apply("Range", this, Graph.Scalar(1));

    public OnnxValue Unsqueeze(long axis) => Apply("Unsqueeze", Graph.Vector(axis));

    public OnnxValue Reshape(params long[] shape) => Apply("Reshape", Graph.Vector(shape));

    public OnnxValue Transpose(params long[] axes) => ApplyWith("Transpose", ("perm", axes));

    public OnnxValue Concat(int axis, params OnnxValue[] others) =>
        Graph.Node("Concat", [this, .. others], ("axis", axis));

    /// <summary>Pads to keep the size.</summary>
    /// <param name="weights">The kernels, and the bias if there is one.</param>
    public OnnxValue Convolve(OnnxValue[] weights, long kernel, long stride) =>
        Graph.Node("Conv", [this, .. weights], Sliding(kernel, stride));

    /// <summary>As a ResNet's stem has it.</summary>
    public OnnxValue MaxPool() => ApplyWith("MaxPool", Sliding(kernel: 3, stride: 2));

    public OnnxValue AveragePool(long side) => side == 1
        ? this
        : ApplyWith("AveragePool", ("kernel_shape", new[] { side, side }), ("strides", new[] { side, side }));

    /// <summary>The attributes of an operator that slides a square over a map, padded to keep the size.</summary>
    public static (string Name, object Value)[] Sliding(long kernel, long stride) =>
    [
        ("kernel_shape", new[] { kernel, kernel }),
        ("strides", new[] { stride, stride }),
        ("pads", new[] { kernel / 2, kernel / 2, kernel / 2, kernel / 2 }),
    ];
}
