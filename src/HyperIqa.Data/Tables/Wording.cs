namespace HyperIqa.Data.Tables;

/// <summary>Puts users' text into messages without letting it fill the screen.</summary>
internal static class Wording
{
    public static string Quote(string text) => text.Length <= 80 ? $"\"{text}\"" : $"\"{text[..80]}…\"";

    public static string List(IEnumerable<string> items, int most = 5)
    {
        var all = items.ToList();
        return string.Join(", ", all.Take(most)) + (all.Count > most ? $" and {all.Count - most} more" : "");
    }

    public static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    /// <summary>Lower-case letters and digits alone, so that "Image Name" and "image_name" are one name.</summary>
    public static string Key(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();
}
