using System.Globalization;
using System.Runtime.Intrinsics.X86;
using HyperIqa.Scoring.Methods;
using TorchSharp;
using static TorchSharp.torch;

namespace HyperIqa.Core.Runtime;

/// <summary>Where tensors live and in what precision the networks run. Nothing else chooses a device.</summary>
internal sealed record Compute(Device Device, ScalarType Type, int Threads)
{
    public bool IsCpu => Device.type == DeviceType.CPU;

    /// <summary>Whether a frozen backbone may run in ONNX Runtime, which is faster on a CPU than libtorch.</summary>
    public bool UsesOnnxRuntime { get; init; } = Device.type == DeviceType.CPU;

    public bool IsCuda => Device.type == DeviceType.CUDA;

    public Precision Precision => Type == ScalarType.BFloat16 ? Precision.Bf16 : Precision.Fp32;

    /// <summary>
    /// How many threads compute at once. On the CPU, one-thread workers beat one worker with all the threads. A few
    /// keep a CUDA GPU busy, and MPS is not thread-safe.
    /// </summary>
    public int Workers => IsCpu ? Threads : IsCuda ? Math.Min(Threads, 4) : 1;

    /// <summary>How many threads decode a training step's batch. On the CPU, the step needs the others.</summary>
    public int Decoders => IsCpu ? 1 : Threads;

    /// <summary>AVX512_BF16, which every processor with AMX has too.</summary>
    public static bool ProcessorHasBfloat16 => Avx512F.IsSupported && (X86Base.CpuId(7, 1).Eax & (1 << 5)) != 0;

    /// <summary>What asks for this very device and precision again.</summary>
    public static implicit operator ComputeOptions(Compute compute) =>
        new(compute.Device.ToString(), compute.Precision, compute.Threads);

    public static Compute Start(ComputeOptions options)
    {
        Libtorch.Load();
        var device = Choose(options.Device);

        // From Ampere on, cuDNN would otherwise round float32 to TF32's ten bits.
        backends.cudnn.allow_tf32 = false;
        var bfloat16 = options.Precision == Precision.Bf16
            || (options.Precision == Precision.Auto && IsFastInBfloat16(device));
        return new Compute(device, bfloat16 ? ScalarType.BFloat16 : ScalarType.Float32, options.ThreadCount);
    }

    /// <summary>Sets how many threads each tensor operation takes when it is started from the calling thread.</summary>
    public static void UseThreads(int count)
    {
        // The getter runs libtorch's once-a-thread set-up, which would otherwise undo the setting later.
        if (get_num_threads() != count)
            set_num_threads(count);
    }

    /// <summary>
    /// As <see cref="UseThreads"/>, but keeps libtorch to one in bfloat16. It shares sums between threads, which
    /// changes their last bit, and in bfloat16 that could show in the score.
    /// </summary>
    public void UseThreadsForScore(int count) => UseThreads(Precision == Precision.Bf16 ? 1 : count);

    /// <summary>Throws unless the device runs a convolution, which on a GPU also loads cuDNN.</summary>
    public void TryConvolution()
    {
        using var scope = NewDisposeScope();
        var image = ones([1, 8, 8, 3], Type, Device);
        var weight = ones([4, 3, 3, 3], Type, Device);
        Parameters.Convolve(image, weight, bias: null, stride: 1).ToFloats();
    }

    public Compute InFloat32() => this with { Type = ScalarType.Float32 };

    public string Describe(string precision) => $"{Device}, {precision}, {Threads} thread{(Threads == 1 ? "" : "s")}";

    public override string ToString() => Describe(Precision.ToString().ToLowerInvariant());

    private static Device Choose(string name) => name.ToLowerInvariant().Split(':') switch
    {
        ["auto"] => CudaDevices.FirstThatWorks ?? CPU,
        ["cpu"] => CPU,
        ["cuda"] => CudaDevices.Require(0),
        ["cuda", var text] when int.TryParse(text, NumberStyles.None, null, out var index) =>
            CudaDevices.Require(index),
        ["mps"] => mps_is_available()
            ? MPS
            : throw new BiqaException("the device mps needs a Mac with Apple silicon. Pass --device cpu.")
            {
                Kind = ErrorKind.DeviceUnavailable,
            },
        _ => throw ComputeOptions.UnknownDevice(name),
    };

    // TorchSharp does not tell a GPU's generation, and those before Ampere only emulate bfloat16.
    private static bool IsFastInBfloat16(Device device) => device.type switch
    {
        DeviceType.CPU => ProcessorHasBfloat16,
        DeviceType.CUDA => CudaDriver.ComputeCapability(device.index) is { Major: >= 8 },
        _ => false,
    };
}
