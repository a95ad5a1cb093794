using System.Buffers.Binary;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>Follows the scans of a JPEG (ITU-T T.81, annex B), to find what libjpeg does not report.</summary>
internal static class JpegScans
{
    private const byte Baseline = 0xC0;
    private const byte Extended = 0xC1;
    private const byte Progressive = 0xC2;
    private const byte HuffmanTables = 0xC4;
    private const byte EndOfImage = 0xD9;
    private const byte StartOfScan = 0xDA;

    /// <summary>
    /// The file up to the end of its last scan, and then the end marker. Null if a scan is missing. Whether the last
    /// scan is whole is for the decoder to say.
    /// </summary>
    public static byte[]? WithEndMarker(byte[] file)
    {
        var length = WithoutSamsungTrailer(file).Length;
        // For each component, one bit for each of the 64 coefficients that has yet to get its last bit.
        var awaited = new Dictionary<byte, ulong>();
        var isProgressive = false;
        foreach (var (marker, segment, coded) in Segments(file.AsMemory(0, length)))
        {
            // Only these three: an arithmetic decoder cannot tell where its data should have ended.
            if (marker is Baseline or Extended or Progressive)
            {
                isProgressive = marker == Progressive;
                for (var component = 6; component < segment.Length; component += 3)
                    awaited[segment[component]] = ulong.MaxValue;
            }
            else if (marker == StartOfScan)
            {
                if (awaited.Count == 0 || segment.Length < 4)
                    return null;
                var finished = isProgressive ? FinishedBy(segment) : ulong.MaxValue;
                for (var component = 1; component < segment.Length - 3; component += 2)
                    awaited[segment[component]] = awaited.GetValueOrDefault(segment[component]) & ~finished;
                if (awaited.Values.All(bits => bits == 0))
                    return [.. WithoutPadding(file.AsSpan(..coded.End)), 0xFF, EndOfImage];
            }
        }
        return null;
    }

    /// <summary>
    /// The file up to a run of zeros in its scan, and then the end marker. Null if it has no such run. A failed disk or
    /// transfer leaves one. An encoder does not, since it would stand for whole blocks of equal coefficients, unless
    /// the table's shortest code ends a block, as it can for a flat picture.
    /// </summary>
    public static byte[]? UpToZeros(byte[] file)
    {
        const int leastRun = 32, kept = 8, codeCounts = 16, acTable = 0x10;
        var shortestCodes = new Dictionary<int, byte>();
        var isSequential = false;
        foreach (var (marker, segment, coded) in Segments(file))
        {
            isSequential |= marker is Baseline or Extended;

            // A table is its id, how many codes it has of each length, and their values from the shortest code on.
            for (var at = 0; marker == HuffmanTables && at + codeCounts + 1 < segment.Length;)
            {
                shortestCodes[segment[at]] = segment[at + codeCounts + 1];
                at += 1 + codeCounts + segment.Skip(at + 1).Take(codeCounts).Sum(count => count);
            }
            if (marker != StartOfScan)
                continue;
            var table = acTable | (segment.ElementAtOrDefault(2) & 0xF);
            var canTell = isSequential && shortestCodes.GetValueOrDefault(table) != 0;
            return canTell && file.AsSpan(coded).IndexOf(new byte[leastRun]) is >= 0 and var run
                ? [.. file.AsSpan(0, coded.Start.Value + run + kept), 0xFF, EndOfImage]
                : null;
        }
        return null;
    }

    /// <summary>Each marker with its parameters, and where the coded data is that follows those of a scan.</summary>
    private static IEnumerable<(byte Marker, byte[] Segment, Range Coded)> Segments(ReadOnlyMemory<byte> file)
    {
        for (var at = 2; at + 4 <= file.Length && file.Span[at] == 0xFF;)
        {
            var marker = file.Span[at + 1];
            if (marker == 0xFF)
            {
                at++;
                continue;
            }
            var end = at + 2 + BinaryPrimitives.ReadUInt16BigEndian(file.Span[(at + 2)..]);
            if (marker == EndOfImage || end < at + 4 || end > file.Length)
                break;
            var segment = file[(at + 4)..end].ToArray();
            at = end + (marker == StartOfScan ? LengthOfCodedData(file.Span[end..]) : 0);
            yield return (marker, segment, end..at);
        }
    }

    private static ulong FinishedBy(ReadOnlySpan<byte> scanHeader)
    {
        var (first, last, lowestBit) = (scanHeader[^3], scanHeader[^2], scanHeader[^1] & 0xF);
        return lowestBit == 0 && first <= last && last < 64 ? (ulong.MaxValue >> (63 - last + first)) << first : 0;
    }

    // The data runs to the next marker other than a restart, or to the video of a motion photo.
    private static int LengthOfCodedData(ReadOnlySpan<byte> data)
    {
        var length = 0;
        while (length < data.Length && data[length..] is not [0xFF, not (0 or (>= 0xD0 and <= 0xD7)), ..])
            length = data[(length + 1)..].IndexOf((byte)0xFF) is >= 0 and var gap ? length + 1 + gap : data.Length;
        var video = data[..length].IndexOf("ftyp"u8) - 4;
        return video > 0 && data[video..] is [0, 0, 0, ..] ? video : length;
    }

    // One zero stays, since it may be data.
    private static ReadOnlySpan<byte> WithoutPadding(ReadOnlySpan<byte> file) =>
        file[..Math.Min(file.Length, file.LastIndexOfAnyExcept((byte)0) + 2)];

    // The trailer is some blocks, a directory that starts with "SEFH", the directory's length, and "SEFT".
    private static ReadOnlySpan<byte> WithoutSamsungTrailer(ReadOnlySpan<byte> file)
    {
        const int entryLength = 12;
        if (file.Length < 8 || !file.EndsWith("SEFT"u8))
            return file;
        var directory = file.Length - 8L - BinaryPrimitives.ReadUInt32LittleEndian(file[^8..]);
        if (directory < 0 || !file[(int)directory..].StartsWith("SEFH"u8))
            return file;

        var start = directory;
        for (var entry = (int)directory + 12; entry + entryLength <= file.Length - 8; entry += entryLength)
            start = Math.Min(start, directory - BinaryPrimitives.ReadUInt32LittleEndian(file[(entry + 4)..]));
        return start > 0 ? file[..(int)start] : file;
    }
}
