namespace HyperIqa.Data.Images;

/// <summary>One image cannot be used. Other images may be fine.</summary>
internal sealed class UnreadableImageException(string name, string cause, Exception? inner = null)
    : BiqaException($"{name}: {cause}", inner)
{
    /// <summary>What is wrong and what to do, without the file's name.</summary>
    public string Cause { get; } = cause;
}
