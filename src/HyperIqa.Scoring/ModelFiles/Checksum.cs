using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace HyperIqa.Scoring.ModelFiles;

/// <summary>
/// Tells a damaged model from a sound one. It is the CRC-32C of the description, and then of each tensor's name, type,
/// shape and bytes in order of name. Processors compute that in hardware, several times as fast as SHA-256.
/// </summary>
internal static class Checksum
{
    public static string Of(string description, IReadOnlyDictionary<string, StoredTensor> tensors)
    {
        var crc = Append(uint.MaxValue, Encoding.UTF8.GetBytes(description));
        string[] names = [.. tensors.Keys];
        Array.Sort(names, StringComparer.Ordinal);
        foreach (var name in names)
        {
            var (type, shape, data) = tensors[name];
            crc = Append(crc, Encoding.UTF8.GetBytes($"{name} {type}"));
            crc = Append(Append(crc, MemoryMarshal.AsBytes(shape.AsSpan())), data.Span);
        }
        return $"crc32c:{~crc:x8}";
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static uint Append(uint crc, ReadOnlySpan<byte> bytes)
    {
        var words = MemoryMarshal.Cast<byte, ulong>(bytes);
        foreach (var word in words)
            crc = BitOperations.Crc32C(crc, word);
        foreach (var single in bytes[(words.Length * sizeof(ulong))..])
            crc = BitOperations.Crc32C(crc, single);
        return crc;
    }
}
