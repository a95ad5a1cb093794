namespace HyperIqa.Data.Files;

internal static class ShellWord
{
    /// <summary>Writes a value for a command that the user is asked to run, so that a shell takes it as text.</summary>
    public static string Quote(string value) =>
        value != "" && value.All(each => char.IsLetterOrDigit(each) || "_-./:".Contains(each))
            ? value
            : $"'{value.Replace("'", @"'\''")}'";
}
