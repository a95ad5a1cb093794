using System.Buffers.Text;

namespace HyperIqa.Scoring.ModelFiles;

/// <summary>
/// How a model records the files that it was trained on, so that a test can tell whether it has seen them. Each is the
/// first 48 bits of a file's SHA-256 as eight characters of base64url, and they stand in order with nothing between.
/// </summary>
internal static class ImageFingerprints
{
    /// <summary>This many fill half of what a model's header may hold. Of more, the first in order are kept.</summary>
    public const int MaxCount = 1_000_000;

    private const int Bytes = 6, Characters = 8;

    /// <returns>Empty for the empty hash of a file that is missing.</returns>
    public static string Of(byte[] sha256) =>
        sha256.Length == 0 ? "" : Base64Url.EncodeToString(sha256.AsSpan(0, Bytes));

    public static string Join(IEnumerable<string> fingerprints) =>
        string.Concat(fingerprints.Distinct().Order(StringComparer.Ordinal).Take(MaxCount));

    public static IEnumerable<string> Split(string? joined) =>
        (joined ?? "").Chunk(Characters).Select(characters => new string(characters));
}
