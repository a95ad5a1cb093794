namespace HyperIqa.Data.Images;

/// <summary>A still picture, a page, or a frame of an animation, as the file's header describes it.</summary>
/// <param name="Index">Its place in the decoder's list, from 0.</param>
/// <param name="Bytes">About the most memory that is in use while it is decoded.</param>
/// <param name="Seconds">How long it is shown. Null unless it is a frame of an animation.</param>
internal sealed record Frame(int Index, long Width, long Height, double Bytes, double? Seconds = null)
{
    /// <summary>No file that people make has more, and listing them takes memory too.</summary>
    public const int MaxCount = 100_000;

    /// <summary>Browsers show a frame for a tenth of a second if it asks for a hundredth or less.</summary>
    public static double Shown(double seconds) => seconds > 0.0101 ? seconds : 0.1;
}
