namespace HyperIqa.Data.Images;

/// <summary>
/// Keeps one file's decoded pixels for its next readers. A JPEG that its decoder shrinks is kept apart for each factor,
/// so a reader gets the very pixels that it would get alone. One thread uses it at a time.
/// </summary>
internal sealed class SharedDecoding
{
    private readonly Dictionary<int, DecodedImage> byReduction = [];

    /// <summary>How many times the file was decoded.</summary>
    public int Count => byReduction.Count;

    public DecodedImage ReadPixels(Decoder decoder, int width, int height, int? previewSide)
    {
        var reduction = decoder.ReductionFor(width, height, previewSide);
        if (!byReduction.TryGetValue(reduction, out var decoded))
            byReduction[reduction] = decoded = decoder.ReadPixels(width, height, previewSide);
        return decoded;
    }
}
