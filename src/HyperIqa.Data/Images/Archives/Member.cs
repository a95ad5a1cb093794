namespace HyperIqa.Data.Images.Archives;

/// <summary>One entry of an archive, other than a folder.</summary>
/// <param name="Name">Its path within the archive.</param>
/// <param name="Length">How many bytes it unpacks to.</param>
/// <param name="IsLink">Whether it only points to another file.</param>
/// <param name="ReadFirst">
/// Gives as many of its first bytes as are asked for. Unless the archive <see cref="Archive.HasRandomAccess"/>, it
/// works only until the whole member has been read, or the next one is reached.
/// </param>
internal sealed record Member(string Name, long Length, bool IsLink, Func<int, byte[]> ReadFirst);
