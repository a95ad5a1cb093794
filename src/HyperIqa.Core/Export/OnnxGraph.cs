using System.Runtime.InteropServices;
using Google.Protobuf;
using Onnx;
using AttributeType = Onnx.AttributeProto.Types.AttributeType;
using DataType = Onnx.TensorProto.Types.DataType;
using Dimension = Onnx.TensorShapeProto.Types.Dimension;

namespace HyperIqa.Core.Export;

/// <summary>An ONNX graph under construction. Each operation on an <see cref="OnnxValue"/> appends a node.</summary>
internal sealed class OnnxGraph(string name)
{
    public GraphProto Proto { get; } = new() { Name = name };

    /// <param name="axes">A number for a fixed size, or a name for a free one.</param>
    public OnnxValue Input(string name, DataType type, params object[] axes)
    {
        Proto.Input.Add(Describe(name, type, axes));
        return new OnnxValue(this, name);
    }

    public void Output(string name, OnnxValue value, params object[] axes)
    {
        Proto.Node.Add(new NodeProto { OpType = "Identity", Input = { value.Name }, Output = { name } });
        Proto.Output.Add(Describe(name, DataType.Float, axes));
    }

    public OnnxValue Floats(float[] values, long[] shape, string? name = null) =>
        Constant(DataType.Float, MemoryMarshal.AsBytes(values.AsSpan()), shape, name);

    public OnnxValue Integers(long[] values, long[] shape) =>
        Constant(DataType.Int64, MemoryMarshal.AsBytes(values.AsSpan()), shape, null);

    public OnnxValue Vector(params long[] values) => Integers(values, [values.Length]);

    public OnnxValue Scalar(long value) => Integers([value], []);

    public OnnxValue Scalar(double value) => Floats([(float)value], []);

    /// <param name="attributes">Each an int, a float or a long[].</param>
    public OnnxValue Node(string type, OnnxValue[] inputs, params (string Name, object Value)[] attributes)
    {
        var output = $"{type}_{Proto.Node.Count}";
        Proto.Node.Add(new NodeProto
        {
            OpType = type,
            Name = output,
            Input = { inputs.Select(input => input.Name) },
            Output = { output },
            Attribute = { attributes.Select(attribute => Attribute(attribute.Name, attribute.Value)) },
        });
        return new OnnxValue(this, output);
    }

    private OnnxValue Constant(DataType type, ReadOnlySpan<byte> data, long[] shape, string? name)
    {
        name ??= $"constant_{Proto.Initializer.Count}";
        var bytes = ByteString.CopyFrom(data);
        Proto.Initializer.Add(new TensorProto { Name = name, DataType = (int)type, Dims = { shape }, RawData = bytes });
        return new OnnxValue(this, name);
    }

    private static AttributeProto Attribute(string name, object value) => value switch
    {
        int number => new() { Name = name, Type = AttributeType.Int, I = number },
        float number => new() { Name = name, Type = AttributeType.Float, F = number },
        _ => new() { Name = name, Type = AttributeType.Ints, Ints = { (long[])value } },
    };

    private static ValueInfoProto Describe(string name, DataType type, object[] axes)
    {
        var sizes = axes.Select(axis =>
            axis is int size ? new Dimension { DimValue = size } : new Dimension { DimParam = (string)axis });
        var tensor = new TypeProto.Types.Tensor { ElemType = (int)type, Shape = new() { Dim = { sizes } } };
        return new ValueInfoProto { Name = name, Type = new TypeProto { TensorType = tensor } };
    }
}
