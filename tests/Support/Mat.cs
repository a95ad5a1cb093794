using System.IO.Compression;
using System.Text;

namespace HyperIqa.Tests;

/// <summary>Writes level 5 MAT-files.</summary>
internal static class Mat
{
    public static byte[] Of(params byte[][] variables) =>
        [.. "MATLAB 5.0 MAT-file".PadRight(124).Select(letter => (byte)letter), 0, 1, .. "IM"u8, .. Join(variables)];

    public static byte[] Numbers(string name, IEnumerable<double> values) =>
        Matrix(name, 6, values.Count(), Element(9, Join(values.Select(BitConverter.GetBytes))));

    public static byte[] Texts(string name, IEnumerable<string> texts) => Matrix(
        name,
        1,
        texts.Count(),
        Join(texts.Select(text => Matrix("", 4, text.Length, Element(4, Encoding.Unicode.GetBytes(text))))));

    public static byte[] Compressed(byte[] variable)
    {
        using var bytes = new MemoryStream();
        using (var packer = new ZLibStream(bytes, CompressionLevel.Fastest, leaveOpen: true))
            packer.Write(variable);
        return [.. Integers(15, (int)bytes.Length), .. bytes.ToArray()];
    }

    public static byte[] Matrix(string name, int kind, int count, byte[] body) => Element(
        14,
        [
            .. Element(6, Integers(kind, 0)), .. Element(5, Integers(1, count)),
            .. Element(1, Encoding.ASCII.GetBytes(name)), .. body,
        ]);

    private static byte[] Element(int kind, byte[] data) =>
        [.. Integers(kind, data.Length), .. data, .. new byte[-data.Length & 7]];

    private static byte[] Integers(params int[] values) => Join(values.Select(BitConverter.GetBytes));

    private static byte[] Join(IEnumerable<byte[]> parts) => [.. parts.SelectMany(part => part)];
}
