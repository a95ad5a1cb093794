using System.Buffers.Binary;
using System.Text;

namespace HyperIqa.Core.Runtime;

/// <summary>Edits the symbol versions that a 64-bit little-endian ELF library asks for.</summary>
internal static class ElfVersions
{
    private const uint VersionNeedsSection = 0x6FFFFFFE;
    private const byte WeakFlag = 2;

    /// <summary>Marks <paramref name="version"/> as weak, so that the library loads where it is missing.</summary>
    /// <returns>False if the library does not ask for that version, or is not such an ELF file.</returns>
    public static bool TryMakeOptional(byte[] library, string version)
    {
        if (!library.AsSpan().StartsWith("\u007fELF\u0002\u0001"u8))
            return false;
        try
        {
            var name = Encoding.ASCII.GetBytes(version + "\0");
            foreach (var (entry, nameAt) in Needs(library))
            {
                if (!library.AsSpan(nameAt).StartsWith(name))
                    continue;
                library[entry + 4] |= WeakFlag;
                return true;
            }
            return false;
        }
        catch (Exception error) when (error is ArgumentOutOfRangeException or OverflowException)
        {
            return false;
        }
    }

    /// <summary>Each Elf64_Vernaux of <c>.gnu.version_r</c>, and where its name is.</summary>
    private static IEnumerable<(int Entry, int NameAt)> Needs(byte[] library)
    {
        int Half(int at) => BinaryPrimitives.ReadUInt16LittleEndian(library.AsSpan(at));
        int Word(int at) => checked((int)BinaryPrimitives.ReadUInt32LittleEndian(library.AsSpan(at)));
        int Address(int at) => checked((int)BinaryPrimitives.ReadUInt64LittleEndian(library.AsSpan(at)));
        int Section(int index) => checked(Address(0x28) + (index * Half(0x3A)));

        // Each list is linked by offsets that only go forward, and ends at an offset of 0.
        IEnumerable<int> Chain(int first)
        {
            for (int at = first, step = 1; step != 0; step = Word(at + 12), at = checked(at + step))
                yield return at;
        }

        return
            from section in Enumerable.Range(0, Half(0x3C)).Select(Section)
            where BinaryPrimitives.ReadUInt32LittleEndian(library.AsSpan(section + 4)) == VersionNeedsSection
            let strings = Address(Section(Word(section + 0x28)) + 0x18)
            from file in Chain(Address(section + 0x18))
            from entry in Chain(checked(file + Word(file + 8)))
            select (entry, checked(strings + Word(entry + 8)));
    }
}
