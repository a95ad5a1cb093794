using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using TorchSharp;
using static TorchSharp.torch;

namespace HyperIqa.Core.Kernels;

/// <summary>What our own float32 kernels share. They work on a tensor's memory, so they have no gradients.</summary>
internal static unsafe class Cpu
{
    /// <summary>The kernels run anywhere, but were only measured to beat libtorch on x64 with AVX2.</summary>
    public static bool KernelsPay => Avx2.IsSupported && Fma.IsSupported && !Avx512F.IsSupported;

    /// <summary>How many threads a kernel takes when the calling one starts it. Null for as many as libtorch.</summary>
    [field: ThreadStatic]
    public static int? Threads { get; set; }

    public static int Lanes => Vector<float>.Count;

    /// <summary>It is good until the tensor is disposed.</summary>
    public static float* Address(this Tensor tensor) =>
        tensor is { dtype: ScalarType.Float32, device_type: DeviceType.CPU, requires_grad: false }
            ? (float*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(tensor.bytes))
            : throw new ArgumentException("Kernels take float32 on the CPU, without gradients.", nameof(tensor));

    /// <summary>Only a hint, so any address will do.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Prefetch(float* address)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(address);
    }

    /// <summary>ReLU. It keeps NaN, by which a damaged model is found out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Rectify(Vector<float> x) =>
        Vector.AndNot(x, Vector.LessThan<float>(x, Vector<float>.Zero));

    /// <summary>Shares a range among <see cref="Threads"/>. No value may depend on where it is cut.</summary>
    /// <param name="work">Takes the first index of a part, and the one after its last.</param>
    public static void Share(int count, Action<int, int> work)
    {
        var parts = Math.Min(count, Threads ?? get_num_threads());
        if (parts <= 1)
            work(0, count);
        else
            Parallel.For(0, parts, part => work(Cut(part), Cut(part + 1)));

        int Cut(int part) => (int)((long)count * part / parts);
    }
}
