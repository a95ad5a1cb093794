namespace HyperIqa.PlatformChecks.Imports;

/// <summary>What a native library asks of others, and what it offers them.</summary>
/// <param name="Id">The name by which an import finds it, once it is loaded.</param>
/// <param name="Imports">The symbols that it takes from each library.</param>
internal sealed record NativeBinary(
    string Id, IReadOnlyDictionary<string, List<string>> Imports, HashSet<string> Exports);
