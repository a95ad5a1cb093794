using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.RegularExpressions;
using ImageMagick;

namespace HyperIqa.Data.Images.Decoders;

/// <summary>Reads a binary PPM or PGM. Pictures that follow one another in the file are its pages.</summary>
internal sealed partial class PnmDecoder(Stream stream, string name) : Decoder(stream, MagickFormat.Pnm, name)
{
    private const int MaxHeaderLength = 4096;

    private readonly Stream file = stream;
    private readonly List<(long Start, long End, int Channels, int White)> pages = [];

    public override IEnumerable<Frame> ReadFrames(ImageReadOptions limits)
    {
        for (long at = 0; at == 0 || file.ReadAt(at, 1) is [(byte)'P']; at = pages[^1].End)
        {
            var header = Header().Match(Encoding.Latin1.GetString(file.ReadAt(at, MaxHeaderLength)));
            var numbers = header.Groups["number"].Captures.Select(
                number => int.Parse(number.ValueSpan, CultureInfo.InvariantCulture));
            if (numbers.ToArray() is not [> 0 and var width, > 0 and var height, var white])
                throw Damaged("a header is incomplete");
            var channels = header.Value[1] == '6' ? 3 : 1;
            var end = at + header.Length + ((long)width * height * channels * (white > byte.MaxValue ? 2 : 1));
            pages.Add((at, end, channels, white));
            yield return end <= file.Length
                ? new Frame(pages.Count - 1, width, height, (BytesPerPixel * width * height) + end - at)
                : throw Damaged("it ends inside a picture");
        }
    }

    public override DecodedImage ReadPixels(Frame frame, int reduction)
    {
        var (start, end, _, _) = pages[frame.Index];
        Source = pages.Count == 1 ? file : new MemoryStream(file.ReadAt(start, int.CreateSaturating(end - start)));
        return base.ReadPixels(frame, reduction);
    }

    public override Vector4[] ReadDeepSamples(Frame frame)
    {
        var (_, end, channels, white) = pages[frame.Index];
        var count = (int)(frame.Width * frame.Height) * channels;
        var bytes = file.ReadAt(end - (2 * count), 2 * count);
        return DeepColour.Interleave(
            count / channels, channels, at => Math.Min(white, (bytes[2 * at] << 8) | bytes[(2 * at) + 1]), white);
    }

    // The width, the height and the level of white, with comments among them, and then one white space.
    [GeneratedRegex(@"\AP[56]((\s|#[^\r\n]*[\r\n])+(?<number>[0-9]{1,9})){3}\s", RegexOptions.ExplicitCapture)]
    private static partial Regex Header();
}
