using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace HyperIqa.Data.Images.Archives;

/// <summary>
/// What a tar says of one member, in the V7, ustar, GNU or pax format. The TarReader of .NET 10 does not serve: it
/// checks no checksum, and refuses a whole archive for one sparse file, one odd date, or one line feed in a name or
/// in an extended attribute, such as those that macOS adds.
/// </summary>
/// <param name="Type">The format's type flag.</param>
/// <param name="Length">How many bytes of data follow.</param>
/// <param name="Blocks">The header as it is stored, with any long name and attributes that stand before it.</param>
internal sealed record TarHeader(string Name, char Type, long Length, bool IsSparse, byte[] Blocks)
{
    public const int BlockBytes = 512;

    private const int MaxBytes = 4 << 20;
    private const int TypeAt = 156;

    // GNU's map of a sparse file's holes may go on in further blocks.
    private const int MapGoesOnAt = 482, MapGoesOnAgainAt = 504;

    private static readonly Range NameField = ..100, SizeField = 124..136, ChecksumField = 148..156;
    private static readonly Range MagicField = 257..263, PrefixField = 345..500;

    public bool IsLink => Type is '1' or '2';

    /// <summary>Devices, folders, pipes, GNU's folder lists and labels, and pax's global attributes are not.</summary>
    public bool IsMember => Type is not ((>= '3' and <= '6') or 'D' or 'V' or 'g') && !Name.EndsWith('/');

    /// <summary>Whether a block has the checksum that it claims. The oldest format has no other mark.</summary>
    public static bool IsHeader(ReadOnlySpan<byte> block)
    {
        if (block.Length < BlockBytes)
            return false;
        var sum = 0;
        for (var at = 0; at < BlockBytes; at++)
            sum += at >= ChecksumField.Start.Value && at < ChecksumField.End.Value ? ' ' : block[at];
        return sum == Number(block[ChecksumField]);
    }

    public static bool IsPadding(ReadOnlySpan<byte> block) => !block.IsEmpty && !block.ContainsAnyExcept((byte)0);

    public static long Padded(long length) => checked(length + BlockBytes - 1) / BlockBytes * BlockBytes;

    /// <summary>Leaves the stream at the member's data.</summary>
    public static TarHeader Read(PeekableStream tar)
    {
        var blocks = new List<byte>();
        byte[] Take(long count)
        {
            var bytes = count <= MaxBytes - blocks.Count ? tar.ReadBytes((int)count) : throw new InvalidDataException();
            blocks.AddRange(bytes);
            return bytes;
        }

        var attributes = new Dictionary<string, string>();
        while (true)
        {
            var block = Take(BlockBytes);
            var (type, size) = ((char)block[TypeAt], Number(block.AsSpan(SizeField)));
            if (!IsHeader(block) || size < 0)
                throw new InvalidDataException();
            if (type is 'x' or 'L' or 'K')
            {
                var data = Take(Padded(size)).AsSpan(0, (int)size);
                if (type == 'x')
                    ReadAttributes(data, attributes);
                else
                    attributes[type == 'L' ? "path" : "linkpath"] = Text(data);
                continue;
            }
            for (var goesOn = type == 'S' && block[MapGoesOnAt] != 0; goesOn;)
                goesOn = Take(BlockBytes)[MapGoesOnAgainAt] != 0;

            var name = attributes.GetValueOrDefault("GNU.sparse.name") ?? attributes.GetValueOrDefault("path");
            var length = type is >= '1' and <= '6' ? 0
                : attributes.TryGetValue("size", out var digits) ? long.Parse(digits, NumberStyles.None, null)
                : size;
            var isSparse = type == 'S' || attributes.Keys.Any(key => key.Contains("GNU.sparse"));
            return new TarHeader(name ?? ShortName(block), type, length, isSparse, [.. blocks]);
        }
    }

    /// <summary>Each of pax's records is "LENGTH key=value\n", and its value may hold any byte.</summary>
    private static void ReadAttributes(ReadOnlySpan<byte> records, Dictionary<string, string> attributes)
    {
        while (records is [not 0, ..])
        {
            var space = records.IndexOf((byte)' ');
            var length = int.Parse(records[..space], NumberStyles.None, null);
            var record = records[(space + 1)..(length - 1)];
            var equals = record.IndexOf((byte)'=');
            attributes[Text(record[..equals])] = Text(record[(equals + 1)..]);
            records = records[length..];
        }
    }

    private static string ShortName(ReadOnlySpan<byte> block) =>
        block[MagicField].SequenceEqual("ustar\0"u8) && Text(block[PrefixField]) is not "" and var folder
            ? $"{folder}/{Text(block[NameField])}"
            : Text(block[NameField]);

    private static string Text(ReadOnlySpan<byte> field) =>
        Encoding.UTF8.GetString(field.IndexOf((byte)0) is >= 0 and var end ? field[..end] : field);

    /// <summary>A number is octal text, or binary after a first byte of 0x80.</summary>
    /// <returns>A negative number if the field is neither.</returns>
    private static long Number(ReadOnlySpan<byte> field)
    {
        if (field[0] == 0x80)
            return BinaryPrimitives.ReadInt64BigEndian(field[^8..]);
        var digits = field.Trim("\0 "u8);
        return digits.ContainsAnyExceptInRange((byte)'0', (byte)'7') ? -1 : Convert.ToInt64($"0{Text(digits)}", 8);
    }
}
