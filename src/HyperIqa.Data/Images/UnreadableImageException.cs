namespace HyperIqa.Data.Images;

/// <summary>One image cannot be used. Other images may be fine.</summary>
internal sealed class UnreadableImageException : BiqaException
{
    /// <summary>For an image that was read, but does not suit the work. It keeps an inner error's kind.</summary>
    public UnreadableImageException(string name, string cause, Exception? inner = null)
        : this((inner as BiqaException)?.Kind ?? ErrorKind.UnsupportedImage, name, cause, inner)
    {
    }

    public UnreadableImageException(ErrorKind kind, string name, string cause, Exception? inner = null)
        : base($"{name}: {cause}", inner)
    {
        Kind = kind;
        Cause = cause;
    }

    /// <summary>What is wrong and what to do, without the file's name.</summary>
    public string Cause { get; }
}
