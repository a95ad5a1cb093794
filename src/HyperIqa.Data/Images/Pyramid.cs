namespace HyperIqa.Data.Images;

/// <summary>Tells pages from the smaller copies that follow them, which not every program marks as such.</summary>
internal static class Pyramid
{
    private const int ThumbnailSide = 32;

    /// <param name="read">It is called only for a page that has the size of such a copy, and the one before it.</param>
    public static List<Frame> WithoutLevels(List<Frame> stored, Func<ImageReadOptions, Frame, SizedImage> read)
    {
        List<Frame> pages = [stored[0]];
        foreach (var next in stored.Skip(1))
        {
            var options = new ImageReadOptions { ShortSide = Math.Clamp((int)next.Height / 4, 1, ThumbnailSide) };
            if (!HasSizeOfLevel(pages[^1], next) || !LookAlike(read(options, pages[^1]), read(options, next)))
                pages.Add(next);
        }
        return pages;
    }

    /// <summary>Whether it has the page's shape, give or take rounding, at half its size or less.</summary>
    private static bool HasSizeOfLevel(Frame page, Frame next) =>
        next.Width <= (page.Width + 1) / 2
        && Math.Abs((next.Width * page.Height) - (next.Height * page.Width)) <= page.Width + page.Height;

    /// <summary>Whether two thumbnails differ by far less than the first one's own contrast.</summary>
    private static bool LookAlike(SizedImage page, SizedImage next)
    {
        var levels = Resampler.Resize(page.Pixels, next.Pixels.Width, next.Pixels.Height).Pixels;
        var mean = levels.Average(level => level);
        var contrast = levels.Average(level => Math.Abs(level - mean));
        return levels.Zip(next.Pixels.Pixels, (one, other) => Math.Abs(one - other)).Average() <= 1 + (contrast / 4);
    }
}
