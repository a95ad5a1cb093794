using System.Runtime.InteropServices;
using Google.Protobuf;
using HyperIqa.Scoring.ModelFiles;
using Onnx;
using AttributeType = Onnx.AttributeProto.Types.AttributeType;
using DataType = Onnx.TensorProto.Types.DataType;
using Dimension = Onnx.TensorShapeProto.Types.Dimension;

namespace HyperIqa.Scoring.Onnx;

/// <summary>An ONNX graph under construction. Each operation on an <see cref="OnnxValue"/> appends a node.</summary>
internal sealed class OnnxGraph(string name)
{
    // ONNX 1.12, of June 2022.
    private const int Opset = 17, IrVersion = 8;
    private const string RuntimeDomain = "com.microsoft";

    private readonly HashSet<string> constants = [];
    private readonly GraphProto proto = new() { Name = name };

    /// <summary>The inputs that get the same values in every run. Each is of floats or of doubles.</summary>
    public Dictionary<string, (Array Values, long[] Shape)> FixedInputs { get; } = [];

    /// <summary>The constants that the runtime is to read where they lie. Each is of signed bytes.</summary>
    public Dictionary<string, StoredTensor> SharedConstants { get; } = [];

    /// <summary>Whether rewriting the graph as it loads gains the runtime more time than it takes.</summary>
    public bool NeedsOptimising { get; init; } = true;

    /// <summary>Whether its inputs come in few sizes, so that the runtime may keep a memory plan for each.</summary>
    public bool HasFewSizes { get; init; }

    /// <summary>Stands for an optional input that is left out.</summary>
    public OnnxValue Absent => new(this, "");

    public ModelProto ToModel()
    {
        var model = new ModelProto
        {
            IrVersion = IrVersion,
            OpsetImport = { new OperatorSetIdProto { Version = Opset } },
            ProducerName = "biqa",
            Graph = proto,
        };
        if (proto.Node.Any(node => node.Domain == RuntimeDomain))
            model.OpsetImport.Add(new OperatorSetIdProto { Domain = RuntimeDomain, Version = 1 });
        return model;
    }

    /// <param name="axes">A number for a fixed size, or a name for a free one.</param>
    public OnnxValue Input(string name, DataType type, params object[] axes)
    {
        proto.Input.Add(Describe(name, type, axes));
        return new OnnxValue(this, name);
    }

    public OnnxValue FixedInput(string name, Array values, long[] shape)
    {
        FixedInputs[name] = (values, shape);
        var type = values is double[]? DataType.Double : DataType.Float;
        return Input(name, type, [.. shape.Select(side => (object)(int)side)]);
    }

    public void Output(string name, OnnxValue value, DataType type, params object[] axes)
    {
        proto.Node.Add(new NodeProto { OpType = "Identity", Input = { value.Name }, Output = { name } });
        proto.Output.Add(Describe(name, type, axes));
    }

    /// <summary>A constant that shares the tensor's memory.</summary>
    public OnnxValue Stored(StoredTensor tensor, string? name = null)
    {
        var type = tensor.Type switch
        {
            ElementType.F32 => DataType.Float,
            ElementType.F16 => DataType.Float16,
            ElementType.I32 => DataType.Int32,
            ElementType.I8 => DataType.Int8,
            ElementType.U8 => DataType.Uint8,
            _ => throw new ArgumentException($"{tensor.Type} is not used in graphs.", nameof(tensor)),
        };
        return Constant(type, UnsafeByteOperations.UnsafeWrap(tensor.Data), tensor.Shape, name);
    }

    /// <summary>One of <see cref="SharedConstants"/>. The graph holds only its name and shape.</summary>
    public OnnxValue Shared(StoredTensor tensor, string name)
    {
        SharedConstants[name] = tensor;
        proto.Initializer.Add(new TensorProto
        {
            Name = name,
            DataType = (int)DataType.Int8,
            Dims = { tensor.Shape },
            DataLocation = TensorProto.Types.DataLocation.External,

            // Nothing is read from there, but later runtimes refuse a location that does not exist.
            ExternalData = { new StringStringEntryProto { Key = "location", Value = "." } },
        });
        return new OnnxValue(this, name);
    }

    public OnnxValue Floats(float[] values, long[] shape, string? name = null) =>
        Stored(StoredTensor.FromFloats(values, shape), name);

    public OnnxValue Integers(long[] values, long[] shape) =>
        Constant(DataType.Int64, ByteString.CopyFrom(MemoryMarshal.AsBytes(values.AsSpan())), shape, null);

    public OnnxValue Vector(params long[] values) => Integers(values, [values.Length]);

    public OnnxValue Scalar(long value) => Integers([value], []);

    public OnnxValue Scalar(double value) => Floats([(float)value], []);

    /// <param name="attributes">Each an int, a float, a string or a long[].</param>
    public OnnxValue Node(string type, OnnxValue[] inputs, params (string Name, object Value)[] attributes)
    {
        var output = $"{type}_{proto.Node.Count}";
        proto.Node.Add(new NodeProto
        {
            OpType = type,
            Name = output,
            Input = { inputs.Select(input => input.Name) },
            Output = { output },
            Attribute = { attributes.Select(attribute => Attribute(attribute.Name, attribute.Value)) },
        });
        return new OnnxValue(this, output);
    }

    /// <summary>Cuts a tensor into equal parts along an axis.</summary>
    public OnnxValue[] Split(OnnxValue whole, int axis, int parts)
    {
        var first = Node("Split", [whole], ("axis", axis));
        var outputs = proto.Node[^1].Output;
        outputs.AddRange(Enumerable.Range(1, parts - 1).Select(part => $"{first.Name}_{part}"));
        return [.. outputs.Select(output => new OnnxValue(this, output))];
    }

    /// <summary>A <see cref="Node"/> that only ONNX Runtime knows.</summary>
    public OnnxValue RuntimeNode(string type, OnnxValue[] inputs, params (string Name, object Value)[] attributes)
    {
        var output = Node(type, inputs, attributes);
        proto.Node[^1].Domain = RuntimeDomain;
        return output;
    }

    private OnnxValue Constant(DataType type, ByteString bytes, long[] shape, string? name)
    {
        name ??= $"constant_{proto.Initializer.Count}";

        // A network that runs twice in one graph holds its weights once.
        var tensor = new TensorProto { Name = name, DataType = (int)type, Dims = { shape }, RawData = bytes };
        if (constants.Add(name))
            proto.Initializer.Add(tensor);
        return new OnnxValue(this, name);
    }

    private static AttributeProto Attribute(string name, object value) => value switch
    {
        int number => new() { Name = name, Type = AttributeType.Int, I = number },
        float number => new() { Name = name, Type = AttributeType.Float, F = number },
        string text => new() { Name = name, Type = AttributeType.String, S = ByteString.CopyFromUtf8(text) },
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
