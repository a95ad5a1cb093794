namespace HyperIqa.Data.Images;

/// <summary>One image to score.</summary>
/// <param name="Path">As the user wrote it, or the folder as they wrote it and the rest.</param>
/// <param name="Name">The part of the path below the folder that the user named, or else the file name.</param>
/// <param name="Error">Why there is nothing to read, where that is known already.</param>
internal sealed record ImageInput(string Path, string Name, string? Error = null)
{
    /// <summary>Whether it stands for a pattern that matches no image.</summary>
    public bool MatchesNothing { get; init; }
}
