using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using HyperIqa.Data.Images;
using HyperIqa.Data.Images.Archives;

namespace HyperIqa.Data.Inputs;

/// <summary>Cuts the output of <c>ffmpeg -f image2pipe -c:v ppm</c> into its frames, each a whole PPM file.</summary>
internal static partial class PpmFrames
{
    private const int ShortestFrame = 12, MaxHeaderBytes = 1024;

    public static bool Starts(PeekableStream stream) => stream.Peek(3) is [(byte)'P', (byte)'5' or (byte)'6', <= 32];

    /// <summary>The frames as they arrive. One that cannot be read is the last, and has an error.</summary>
    /// <param name="path">What the stream is called.</param>
    public static IEnumerable<ImageInput> Read(PeekableStream stream, string path)
    {
        for (var number = 1; SkipWhiteSpace(stream); number++)
        {
            var name = string.Create(CultureInfo.InvariantCulture, $"frame-{number:000000}");
            var frame = new ImageInput($"{path}/{name}", name);
            var loaded = frame.With(() => ReadFrame(stream, frame.Path));
            yield return loaded with { Load = () => loaded };
            if (loaded.Error is not null)
                break;
        }
    }

    /// <returns>Whether there is more.</returns>
    private static bool SkipWhiteSpace(PeekableStream stream)
    {
        while (stream.Peek(1) is [(byte)'\n' or (byte)'\r' or (byte)' '])
            stream.ReadByte();
        return !stream.Peek(1).IsEmpty;
    }

    private static byte[] ReadFrame(PeekableStream stream, string path)
    {
        var header = Match.Empty;
        for (var count = ShortestFrame; count <= MaxHeaderBytes && !header.Success; count++)
            header = Header().Match(Encoding.Latin1.GetString(stream.Peek(count)));
        if (!header.Success)
            throw Broken(path);

        double Number(int at) => double.Parse(header.Groups["number"].Captures[at].Value, CultureInfo.InvariantCulture);
        var bytesPerPixel = (header.Value[1] == '6' ? 3 : 1) * (Number(2) > byte.MaxValue ? 2 : 1);
        var length = header.Length + (Number(0) * Number(1) * bytesPerPixel);
        try
        {
            return length <= Archive.MaxImageBytes ? stream.ReadBytes((int)length) : throw Archive.TooLarge(path);
        }
        catch (EndOfStreamException)
        {
            throw Broken(path);
        }
    }

    private static UnreadableImageException Broken(string path) => new(
        ErrorKind.DamagedImage,
        path,
        "the stream of frames is cut short or damaged here. Check the program that writes it.");

    // The numbers are the width, the height and the value of white. Comments may stand between them.
    [GeneratedRegex(@"\AP[56](?:(?:[ \t\r\n]|#[^\r\n]*[\r\n])+(?<number>[0-9]+)){3}[ \t\r\n]")]
    private static partial Regex Header();
}
