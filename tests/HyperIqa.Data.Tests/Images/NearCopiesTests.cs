using HyperIqa.Data.Images;
using HyperIqa.Data.Images.Similarity;
using ImageMagick;

namespace HyperIqa.Data.Tests.Images;

public class NearCopiesTests
{
    private static readonly string[] Samples = ["astronaut.png", "chelsea.png", "coffee.png", "rocket.jpg"];

    private static readonly RgbImage[] Photos =
        [.. Samples.Select(name => Resampler.Shrink(ImageReader.Read(Repository.Sample(name)), 200))];

    private static readonly Dictionary<string, Func<RgbImage, RgbImage>> Changes = new()
    {
        ["resized"] = photo => Resampler.Shrink(photo, 70),
        ["squashed"] = photo => Resampler.Resize(photo, 100, 150),
        ["saved again"] = photo =>
            ImageReader.Read(Pictures.Encode(photo, MagickFormat.Jpeg, image => image.Quality = 30), "copy"),
        ["cropped all round"] = photo => photo.Crop(8, 8, photo.Width - 16, photo.Height - 16),
        ["cropped at the top"] = photo => photo.Crop(0, 16, photo.Width, photo.Height - 16),
        ["darkened"] = photo => photo with { Pixels = [.. photo.Pixels.Select(level => (byte)(level * 0.7))] },
    };

    public static TheoryData<string> ChangeNames => [.. Changes.Keys];

    [Theory]
    [MemberData(nameof(ChangeNames))]
    public void A_copy_joins_its_original_and_no_other_photo(string change) =>
        Assert.Equal([0, 1, 2, 3, 0, 1, 2, 3], Find([.. Photos, .. Photos.Select(Changes[change])]));

    [Fact]
    public void Parts_of_one_photo_are_not_copies()
    {
        var parts = Enumerable.Range(0, 4).Select(at => Photos[0].Crop(at % 2 * 60, at / 2 * 60, 140, 140));

        Assert.Equal([0, 1, 2, 3], Find([.. parts]));
    }

    [Fact]
    public void Pages_with_the_same_margins_are_not_copies()
    {
        RgbImage[] pages = [Page(1), Page(2), Page(3), Resampler.Shrink(Page(2), 150)];

        Assert.Equal([0, 1, 2, 1], Find(pages));
    }

    [Fact]
    public void Flat_images_are_copies_only_if_they_have_one_colour()
    {
        // The red and the green have the same grey level.
        RgbImage[] images = [Flat(0, 0, 0), Flat(200, 0, 0), Flat(0, 102, 0), Flat(1, 1, 1), Flat(255, 255, 255)];

        Assert.Equal([0, 1, 2, 0, 4], Find(images));
    }

    [Fact]
    public void Copies_are_found_among_many_images_and_an_unreadable_file_stands_alone()
    {
        var random = new Random(1);
        RgbImage[] originals = [.. Enumerable.Range(0, 300).Select(_ => Blobs(random))];
        var copies = originals.Select(image => Resampler.Shrink(image, 43));
        var unreadable = ImageSignature.Read(Repository.Sample("README.md"));

        var firsts = NearCopies.Find([.. originals.Concat(copies).Select(ImageSignature.Of), unreadable, unreadable]);

        Assert.Equal([.. Enumerable.Range(0, 600).Select(at => at % 300), 600, 601], firsts);
    }

    [Fact]
    public void Hundreds_of_copies_in_a_few_sizes_make_one_set()
    {
        var sizes = Enumerable.Range(1, 4).Select(at => ImageSignature.Of(Resampler.Shrink(Photos[1], 40 * at)));

        Assert.All(
            NearCopies.Find([.. sizes.SelectMany(signature => Enumerable.Repeat(signature, 150))]),
            first => Assert.Equal(0, first));
    }

    private static int[] Find(RgbImage[] images) => NearCopies.Find([.. images.Select(ImageSignature.Of)]);

    private static RgbImage Flat(params byte[] colour) => Resampler.Resize(new RgbImage(1, 1, colour), 50, 40);

    private static RgbImage Blobs(Random random)
    {
        var pixels = new byte[12 * 12 * 3];
        random.NextBytes(pixels);
        return Resampler.Resize(new RgbImage(12, 12, pixels), 48, 48);
    }

    /// <summary>Thirty justified lines, in which each letter is a block of ink and each space a gap.</summary>
    private static RgbImage Page(int seed)
    {
        const int Width = 300, Height = 420;
        var random = new Random(seed);
        var pixels = Enumerable.Repeat((byte)245, Width * Height * 3).ToArray();
        for (var top = 45; top < 375; top += 11)
        {
            for (var left = 40; left < 260; left += 4)
            {
                var ink = (byte)(random.Next(6) == 0 ? 245 : random.Next(110, 190));
                for (var row = top; row < top + 6; row++)
                    Array.Fill(pixels, ink, ((row * Width) + left) * 3, 12);
            }
        }
        return new RgbImage(Width, Height, pixels);
    }
}
