using System.IO.Compression;
using static System.Buffers.Binary.BinaryPrimitives;

namespace HyperIqa.Data.Images.Archives;

/// <summary>
/// Finds the members of a zip that has lost the directory at its end, by the header that stands before each.
/// <see cref="ZipArchive"/> cannot open such a file. The offsets are those of PKWARE's APPNOTE, section 4.3.
/// </summary>
internal static class CutZip
{
    private const int HeaderBytes = 30, DescriptorBytes = 16, SizesFollowData = 8, SearchBytes = 1 << 16;

    /// <summary>Ends without an error at the first place that is no header.</summary>
    public static IEnumerable<Member> Members(Stream file)
    {
        long at = 0;
        while (file.ReadAt(at, HeaderBytes) is [(byte)'P', (byte)'K', 3, 4, ..] and { Length: HeaderBytes } header)
        {
            var name = file.ReadAt(at + HeaderBytes, ReadUInt16LittleEndian(header.AsSpan(26)));
            var start = at + HeaderBytes + name.Length + ReadUInt16LittleEndian(header.AsSpan(28));
            var (hasDescriptor, isStored) = ((header[6] & SizesFollowData) != 0, header[8] == 0);
            var fields = hasDescriptor ? FindDescriptor(file, start) : header[14..];
            var crc = ReadUInt32LittleEndian(fields);
            var packed = ReadUInt32LittleEndian(fields.AsSpan(4));
            var length = ReadUInt32LittleEndian(fields.AsSpan(8));
            if (start + packed > file.Length)
                break;
            yield return new Member(ZipMembers.Dos.GetString(name), length, IsLink: false, count =>
            {
                file.Position = start;
                using var unpacked = isStored ? null : new DeflateStream(file, CompressionMode.Decompress, true);
                return ZipMembers.ReadChecked(unpacked ?? file, count, length, crc);
            });
            at = start + packed + (hasDescriptor ? DescriptorBytes : 0);
        }
    }

    /// <summary>A writer that cannot seek puts the CRC and the sizes after the data, behind a signature.</summary>
    private static byte[] FindDescriptor(Stream file, long start)
    {
        for (var at = start; at < file.Length; at += SearchBytes)
        {
            var part = file.ReadAt(at, SearchBytes + DescriptorBytes);
            for (var offset = 0; offset <= part.Length - DescriptorBytes; offset++)
            {
                if (part.AsSpan(offset) is [(byte)'P', (byte)'K', 7, 8, .. var fields]
                    && ReadUInt32LittleEndian(fields[4..]) == at + offset - start)
                {
                    return fields[..12].ToArray();
                }
            }
        }
        throw new EndOfStreamException();
    }
}
