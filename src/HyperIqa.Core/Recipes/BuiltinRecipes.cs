namespace HyperIqa.Core.Recipes;

/// <summary>The files of <c>configs/</c>, as built into this assembly. One is named <c>method/recipe</c>.</summary>
internal static class BuiltinRecipes
{
    public const string DefaultMethod = "hyperiqa";

    private const string Prefix = "recipes/";

    private static readonly Dictionary<string, string> Resources = typeof(BuiltinRecipes).Assembly
        .GetManifestResourceNames()
        .Where(resource => resource.StartsWith(Prefix, StringComparison.Ordinal))
        .ToDictionary(resource => resource[Prefix.Length..].Replace('\\', '/'));

    /// <summary>Those that have a folder of recipes, the default first.</summary>
    public static IReadOnlyList<string> Methods { get; } =
        [DefaultMethod, .. Resources.Keys.Select(name => name.Split('/')[0]).Except([DefaultMethod]).Order()];

    /// <summary>Those of the default method go by their short names.</summary>
    public static string Names =>
        string.Join(", ", Resources.Keys.Select(name => name.Replace($"{DefaultMethod}/", "")).Order());

    /// <param name="name">With its method, or without it for one of <paramref name="method"/>'s.</param>
    public static List<Setting>? Find(string name, string method)
    {
        if (!Resources.TryGetValue(name, out var resource)
            && !Resources.TryGetValue($"{method}/{name}", out resource))
            return null;
        using var reader = new StreamReader(typeof(BuiltinRecipes).Assembly.GetManifestResourceStream(resource)!);
        return RecipeText.Parse(reader.ReadToEnd(), $"the recipe {name}");
    }
}
