namespace HyperIqa;

/// <summary>
/// The floating-point type that a network computes in. An int8 model always computes as it was trained.
/// </summary>
public enum Precision
{
    /// <summary>float32 in ONNX Runtime. In libtorch, bfloat16 where the hardware has it.</summary>
    Auto,

    /// <summary>float32.</summary>
    Fp32,

    /// <summary>bfloat16, which needs libtorch. Scores move by up to a point.</summary>
    Bf16,
}
