using System.Buffers.Binary;

namespace HyperIqa.Data.Images;

/// <summary>Follows the scans of a JPEG (ITU-T T.81, annex B), to find where a missing end marker belongs.</summary>
internal static class JpegScans
{
    private const byte Baseline = 0xC0;
    private const byte Extended = 0xC1;
    private const byte Progressive = 0xC2;
    private const byte EndOfImage = 0xD9;
    private const byte StartOfScan = 0xDA;

    /// <summary>
    /// The file up to the end of its last scan, and then the end marker. Null if a scan is missing. Whether the last
    /// scan is whole is for the decoder to say.
    /// </summary>
    public static byte[]? WithEndMarker(ReadOnlySpan<byte> file)
    {
        file = WithoutSamsungTrailer(file);
        // For each component, one bit for each of the 64 coefficients that has yet to get its last bit.
        var awaited = new Dictionary<byte, ulong>();
        var isProgressive = false;
        for (var at = 2; at + 4 <= file.Length && file[at] == 0xFF;)
        {
            var marker = file[at + 1];
            if (marker == 0xFF)
            {
                at++;
                continue;
            }
            var end = at + 2 + BinaryPrimitives.ReadUInt16BigEndian(file[(at + 2)..]);
            if (marker == EndOfImage || end < at + 4 || end > file.Length)
                return null;
            var segment = file[(at + 4)..end];
            at = end;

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
                at += LengthOfCodedData(file[at..]);
                if (awaited.Values.All(bits => bits == 0))
                    return [.. WithoutPadding(file[..at]), 0xFF, EndOfImage];
            }
        }
        return null;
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
            length++;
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
